using System.Runtime.CompilerServices;
using DgecCore.Numerics;
using static DgecCore.Numerics.StripTransform;

namespace DgecCore.Operators;

/// <summary>The real weights by which a filter multiplies k-space, stored as strips of rows.</summary>
internal sealed class FilterSpectrum(int rows, int columns)
{
    private readonly float[] strips = new float[Count(rows) * columns * Lines];

    public int Rows => rows;

    public int Columns => columns;

    /// <param name="weights">Zero frequency first.</param>
    public static FilterSpectrum Of(Grid<float> weights)
    {
        var spectrum = new FilterSpectrum(weights.Rows, weights.Columns);
        for (int row = 0; row < weights.Rows; row++)
        {
            spectrum.SetRow(row, weights.Row(row));
        }

        return spectrum;
    }

    [MethodImpl(Kernels.Hot)]
    public void SetRow(int row, ReadOnlySpan<float> weights)
    {
        Span<float> line = strips.AsSpan((row / Lines * columns * Lines) + (row % Lines));
        for (int column = 0; column < weights.Length; column++)
        {
            line[column * Lines] = weights[column];
        }
    }

    /// <summary>Transforms the first buffer along its lines, weighs it, and transforms it back.</summary>
    /// <param name="gain">Makes up for the unnormalised transforms.</param>
    public unsafe void Filter(FftScratch scratch, int strip, float gain)
    {
        Plan(columns, FftDirection.Forward).Execute(scratch.First, scratch.Second);
        Kernels.Scale(scratch.SecondSpan[..(columns * Lines)], gain, strips.AsSpan(strip * columns * Lines, columns * Lines));
        Plan(columns, FftDirection.Inverse).Execute(scratch.Second, scratch.First);
    }
}
