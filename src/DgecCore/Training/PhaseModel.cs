using DgecCore.Numerics;

namespace DgecCore.Training;

/// <summary>
/// Gives a magnitude image a phase. A denoiser that has seen only smooth phase erases the fine phase of real scans,
/// and with it much of its lead.
/// </summary>
internal static class PhaseModel
{
    public static Grid<Complex32> Apply(Grid<float> magnitude, Random random)
    {
        Grid<Complex32> image = random.Chance(0.3)
            ? magnitude.Map(value => new Complex32(value, 0))
            : WithTissuePhase(magnitude, random);
        Grid<float> broad = Field(magnitude, 50, 250, random);
        double strength = random.LogUniform(0.2, 2.5), offset = random.Uniform(0, Math.Tau);

        // An echo that is off the centre of k-space leaves a ramp, in radians a pixel.
        double ramp = random.Chance(0.3) ? random.LogUniform(0.005, 0.1) : 0;
        double down = ramp * random.Gaussian(), across = ramp * random.Gaussian();
        return new(image.Rows, image.Columns, (row, column) => image[row, column]
            * Complex32.FromPolar(1, (float)(offset + (strength * broad[row, column]) + (down * row) + (across * column))));
    }

    private static Grid<Complex32> WithTissuePhase(Grid<float> magnitude, Random random)
    {
        Grid<float> fine = Field(magnitude, 2, 8, random), medium = Field(magnitude, 8, 30, random);
        Grid<float> where = Field(magnitude, 20, 80, random);
        float fineStrength = (float)random.LogUniform(0.005, 0.12), mediumStrength = (float)random.LogUniform(0.02, 0.4);
        float byTissue = random.Chance(0.3) ? 0 : (float)random.LogUniform(0.03, 0.6);
        float tissueRate = (float)random.Uniform(1, 5), tissueOffset = (float)random.Uniform(0, Math.Tau);

        // After an inversion pulse, dark tissue points the other way.
        float inverted = random.Chance(0.15) ? (float)random.Uniform(0.1, 0.4) : 0;
        var image = new Grid<Complex32>(magnitude.Rows, magnitude.Columns);
        for (int i = 0; i < image.Values.Length; i++)
        {
            float value = magnitude.Values[i];

            // Phase wanders most in dark tissue, near air, bone and flow, and in patches rather than everywhere.
            float unrest = MathF.Exp(0.6f * where.Values[i]) / (0.5f + value);
            float phase = (unrest * ((fineStrength * fine.Values[i]) + (mediumStrength * medium.Values[i])))
                + (byTissue * MathF.Sin((tissueRate * value) + tissueOffset));
            image.Values[i] = Complex32.FromPolar(value - (inverted * Step(value, 0.08f, 0.05f)), phase);
        }

        return random.Chance(0.4) ? WithShiftedFat(image, magnitude, random) : image;
    }

    // Fat is bright, lies in patches, precesses at another frequency and so appears displaced along the readout.
    private static Grid<Complex32> WithShiftedFat(Grid<Complex32> image, Grid<float> magnitude, Random random)
    {
        Grid<float> region = Field(magnitude, 30, 100, random);
        float threshold = (float)random.Uniform(0.5, 1);
        var fat = new Grid<Complex32>(image.Rows, image.Columns, (row, column) =>
            image[row, column] * (Step(magnitude[row, column], threshold, 0.25f) * Step(region[row, column], -0.3f, 0.5f)));
        int shift = random.Next(-3, 4);
        Grid<Complex32> moved = random.Chance(0.5) ? fat.Rolled(shift, 0) : fat.Rolled(0, shift);
        var turn = Complex32.FromPolar(1, (float)(random.Gaussian() * random.LogUniform(0.3, 3)));
        return new(image.Rows, image.Columns, (row, column) =>
            image[row, column] - fat[row, column] + (moved[row, column] * turn));
    }

    private static Grid<float> Field(Grid<float> like, double leastSpacing, double mostSpacing, Random random) =>
        SmoothField.Draw(like.Rows, like.Columns, random.LogUniform(leastSpacing, mostSpacing), random);

    // Rises smoothly from 0 to 1 between middle − halfWidth and middle + halfWidth.
    private static float Step(float value, float middle, float halfWidth)
    {
        float t = Math.Clamp(0.5f + ((value - middle) / (2 * halfWidth)), 0, 1);
        return t * t * (3 - (2 * t));
    }
}
