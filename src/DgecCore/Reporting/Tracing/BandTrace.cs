using System.Runtime.CompilerServices;
using DgecCore.Numerics;
using DgecCore.Reconstruction;

namespace DgecCore.Reporting;

/// <summary>
/// Follows the error of the denoiser's input in each Haar band: what the solver predicts, and what is so.
/// </summary>
internal sealed class BandTrace
{
    // The paper pictures the coefficients at the tenth iteration.
    private const int PicturedIteration = 10;

    private readonly Grid<Complex32>? truthImage;

    // For each level from 0, whether each coefficient lies wholly inside the support.
    private readonly List<Grid<bool>> inside;
    private Complex32[]? scratch;

    /// <param name="support">The pixels that some coil sees. Predictions hold for these alone.</param>
    /// <param name="truth">The image that the solver is looking for, if known.</param>
    public BandTrace(Grid<bool> support, Grid<Complex32>? truth)
    {
        Haar = new(Haar.PaddedSize(support.Rows), Haar.PaddedSize(support.Columns));
        truthImage = truth?.Window(0, 0, Haar.Rows, Haar.Columns);
        inside = [support.Window(0, 0, Haar.Rows, Haar.Columns)];
    }

    public Haar Haar { get; }

    /// <summary>For each iteration, the SD of each band. Empty for a method that predicts none.</summary>
    public List<double[]> PredictedSd { get; } = [];

    /// <summary>The same as measured. Empty without the truth.</summary>
    public List<double[]> TrueSd { get; } = [];

    public Complex32[]? Truth { get; private set; }

    /// <summary>The coefficients of the denoiser's input at <see cref="InputIteration"/>.</summary>
    public Complex32[]? Input { get; private set; }

    /// <summary>Counts from 1.</summary>
    public int InputIteration { get; private set; }

    public void Observe(IterationStatus status)
    {
        if (status.PredictedBandSd is not { } predicted || status.DenoiserInput is null)
        {
            return;
        }

        PredictedSd.Add([.. predicted]);
        bool pictured = status.Iteration < PicturedIteration;
        if (!pictured && truthImage is null)
        {
            return;
        }

        Complex32[] coefficients = pictured
            ? Input ??= new Complex32[Haar.Length]
            : scratch ??= new Complex32[Haar.Length];
        Haar.Forward(status.DenoiserInput().Values, coefficients);
        InputIteration = pictured ? status.Iteration + 1 : InputIteration;
        if (truthImage is not null)
        {
            Truth ??= Haar.Forward(truthImage.Values);
            double[] sd = new double[Haar.Bands];
            for (int band = 0; band < sd.Length; band++)
            {
                sd[band] =
                    RmsError(coefficients.AsSpan(Haar.RangeOf(band)), Truth.AsSpan(Haar.RangeOf(band)), Inside(band));
            }

            TrueSd.Add(sd);
        }
    }

    /// <summary>Drops what was measured against a reference that turned out to lack the image's phase.</summary>
    public void ForgetTruth()
    {
        Truth = null;
        TrueSd.Clear();
    }

    /// <summary>The real parts of a band's errors over the support, at <see cref="InputIteration"/>.</summary>
    public float[] Errors(int band)
    {
        bool[] counted = Inside(band);
        int start = Haar.RangeOf(band).Start.Value;
        List<float> errors = [];
        for (int i = 0; i < counted.Length; i++)
        {
            if (counted[i])
            {
                errors.Add(Input![start + i].Real - Truth![start + i].Real);
            }
        }

        return [.. errors];
    }

    private bool[] Inside(int band)
    {
        while (inside.Count <= Haar.LevelOf(band))
        {
            Grid<bool> fine = inside[^1];
            inside.Add(new(fine.Rows / 2, fine.Columns / 2, (row, column) =>
                fine[2 * row, 2 * column] && fine[2 * row, (2 * column) + 1]
                && fine[(2 * row) + 1, 2 * column] && fine[(2 * row) + 1, (2 * column) + 1]));
        }

        return inside[Haar.LevelOf(band)].Values;
    }

    [MethodImpl(Kernels.Hot)]
    private static double RmsError(ReadOnlySpan<Complex32> values, ReadOnlySpan<Complex32> truth, bool[] counted)
    {
        double sum = 0;
        int count = 0;
        for (int i = 0; i < counted.Length; i++)
        {
            if (counted[i])
            {
                sum += (values[i] - truth[i]).Power;
                count++;
            }
        }

        return Math.Sqrt(sum / count);
    }
}
