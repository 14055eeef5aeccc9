using DgecCore.Numerics;
using DgecCore.Reporting;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace DgecTests.Reporting;

public class PictureTests
{
    [Theory]
    [InlineData(1, 1, 1, false)]
    [InlineData(37, 211, 1, false)]
    [InlineData(64, 5, 1, true)]
    [InlineData(19, 23, 3, false)]
    public void AnotherDecoderReadsTheSamePixels(int rows, int columns, int channels, bool indexed)
    {
        var random = new Random(rows);
        byte[] samples = new byte[rows * columns * channels], palette = new byte[3 * 256];
        random.NextBytes(samples);
        random.NextBytes(palette);

        using Image<Rgb24> decoded =
            Image.Load<Rgb24>(new Picture(rows, columns, samples, indexed ? palette : null).ToPng());

        Assert.Equal((rows, columns), (decoded.Height, decoded.Width));
        for (int i = 0; i < rows * columns; i++)
        {
            byte[] expected = indexed
                ? palette[(3 * samples[i])..][..3]
                : channels == 3 ? samples[(3 * i)..][..3] : [samples[i], samples[i], samples[i]];
            Assert.Equal(new Rgb24(expected[0], expected[1], expected[2]), decoded[i % columns, i / columns]);
        }
    }

    [Fact]
    public void GreyIsLinearUpToWhiteAndClipsBeyond()
    {
        Assert.Equal([0, 51, 255, 255], Painter.Grey(new(1, 4, [0, 2e-12f, 1e-11f, 1]), 1e-11).Samples);
        Assert.Equal([0, 0], Painter.Grey(new(1, 2), 0).Samples);
    }

    [Fact]
    public void OneBrightPixelDoesNotDarkenThePicture() =>
        Assert.Equal(1, Painter.WhiteLevel(new Grid<float>(64, 64, (row, column) => row + column == 0 ? 1000 : 1)));
}
