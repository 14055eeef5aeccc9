using DgecCore.Numerics;

namespace DgecCore.Reconstruction;

/// <summary>The part of y − Ax that falls in the three finest Haar bands: the outer three quarters of k-space.</summary>
internal sealed class FineResidual
{
    private readonly Problem problem;
    private readonly Grid<float> shares;

    public FineResidual(Problem problem)
    {
        this.problem = problem;
        Grid<bool> mask = problem.Slice.Mask;
        var spectrum = new HaarSpectrum(mask.Rows, mask.Columns);

        // What the finest level passes on to the coarser ones is the product of its two sums.
        shares = new Grid<float>(mask.Rows, mask.Columns, (row, column) =>
            1 - (spectrum.Down(Haar.Bands - 2)[row] * spectrum.Across(Haar.Bands - 3)[column])).OriginToCenter();
    }

    /// <summary>Its energy, and the number of samples, each weighted by its share in those bands.</summary>
    [System.Runtime.CompilerServices.MethodImpl(Kernels.Hot)]
    public (double Energy, double Samples) Measure(Complex32[] image)
    {
        Grid<Complex32> cropped = new Grid<Complex32>(problem.Haar.Rows, problem.Haar.Columns, image).Window(0, 0, shares.Rows, shares.Columns);
        double energy = 0, samples = 0;
        float unit = (float)(1 / problem.Scale);
        bool[] mask = problem.Slice.Mask.Values;
        foreach ((Grid<Complex32> predicted, Grid<Complex32> measured) in problem.Operator.Forward(cropped).Zip(problem.Slice.KSpace))
        {
            for (int point = 0; point < mask.Length; point++)
            {
                float share = mask[point] ? shares.Values[point] : 0;
                energy += share * ((measured.Values[point] * unit) - predicted.Values[point]).Power;
                samples += share;
            }
        }

        return (energy, samples);
    }
}
