using System.Numerics.Tensors;
using DgecCore.Numerics;

namespace DgecCore.Operators;

/// <summary>
/// AᴴA + (1 − support) + Ψᵀ diag(λ) Ψ on padded images. Pixels outside the support count as measured to be zero;
/// left free, they drift and leak back in.
/// </summary>
internal sealed class LinearSystem : ILinearSystem
{
    // With several coils the diagonal is only a rough guide, and solves take fewer steps if its gaps are made shallower.
    private const float Stiffening = 2;

    private readonly Problem problem;
    private readonly HaarSpectrum spectrum;
    private readonly CoilFilter inverse;
    private readonly Complex32[] coefficients;
    private readonly FilterSpectrum inverseSpectrum;
    private double[] lambda = new double[Haar.Bands];
    private float[]? factors;
    private double outsideInverse;

    public LinearSystem(Problem problem)
    {
        this.problem = problem;
        (int rows, int columns) = (problem.Sampling.Rows, problem.Sampling.Columns);
        spectrum = new(rows, columns);
        Coverage = CoverageOf(problem);
        SampledShares = spectrum.Means(Coverage);

        // Each set's image is filtered by itself, as if one coil saw it alone.
        IReadOnlyList<Grid<bool>> seen = problem.Operator.Maps.Seen;
        Grid<Complex32>[] Alone(Grid<bool> pixels, int set) =>
            [.. seen.Select((_, coil) => pixels.Map(inside => inside && coil == set ? Complex32.One : default))];
        inverse = new([.. seen.Select(Alone)], inverseSpectrum = new(rows, columns));
        coefficients = new Complex32[problem.Haar.Length];
    }

    /// <summary>The diagonal of AᴴA in k-space: the mask, blurred by the maps' power spectra. Zero frequency is first.</summary>
    public Grid<float> Coverage { get; }

    /// <summary>How much of each band the measurements cover, from 0 to 1.</summary>
    public double[] SampledShares { get; }

    /// <param name="values">One λ a band.</param>
    /// <param name="factors">Multiply the λ of each coefficient. The preconditioner makes do with a band's typical one.</param>
    public void SetLambda(double[] values, float[]? factors = null)
    {
        (lambda, this.factors) = (values, factors);
        double[] typical = Bands.Each(band => values[band] * (factors is null ? 1 : GeometricMean(factors, band)));
        outsideInverse = 1 / (1 + Bands.Mean(typical));
        float stiffening = problem.Coils > 1 ? Stiffening : 1;
        float[] weights = new float[Coverage.Columns];
        for (int row = 0; row < Coverage.Rows; row++)
        {
            Coverage.Row(row).CopyTo(weights);
            for (int band = 0; band < Haar.Bands; band++)
            {
                TensorPrimitives.MultiplyAdd(spectrum.Across(band), stiffening * (float)typical[band] * spectrum.Down(band)[row], weights, weights);
            }

            TensorPrimitives.Divide(1, weights, weights);
            inverseSpectrum.SetRow(row, weights);
        }
    }

    public void Apply(Complex32[] vector, Complex32[] result)
    {
        problem.Haar.Forward(vector, coefficients);
        ApplyLambda(coefficients);
        problem.Haar.Inverse(coefficients, result);
        AddMeasured(vector, result);
    }

    /// <summary>Adds the terms that do not depend on λ.</summary>
    public void AddMeasured(Complex32[] vector, Complex32[] result)
    {
        problem.Support.AddOutside(1, vector, result);
        problem.Operator.AddNormal(vector, result, problem.Haar.Columns);
        problem.Project(result);
    }

    /// <summary>Multiplies Haar coefficients by their λ, in place.</summary>
    public void ApplyLambda(Complex32[] values)
    {
        if (factors is null)
        {
            problem.Haar.Scale(values, lambda);
            return;
        }

        for (int band = 0; band < Haar.Bands; band++)
        {
            Range range = problem.Haar.RangeOf(band);
            Kernels.Scale(values.AsSpan(range), lambda[band], factors.AsSpan(range));
        }
    }

    /// <summary>Inverts the system's diagonal in k-space, inside the support.</summary>
    public void Precondition(Complex32[] vector, Complex32[] result)
    {
        Array.Clear(result);
        problem.Support.AddOutside(outsideInverse, vector, result);
        inverse.AddFiltered(vector, result, problem.Haar.Columns);
        problem.Project(result);
    }

    // An even sample of the band is enough for a preconditioner.
    private double GeometricMean(float[] values, int band)
    {
        const int Samples = 251;
        (int start, int size) = problem.Haar.RangeOf(band).GetOffsetAndLength(values.Length);
        return Math.Exp(Enumerable.Range(0, Samples).Average(i => Math.Log(values[start + (int)((long)i * size / Samples)])));
    }

    private static Grid<float> CoverageOf(Problem problem)
    {
        Grid<float> all = problem.Operator.Diagonal();

        // A real image's spectrum is symmetric, so each sample also tells half of its mirror image.
        float own = problem.RealValued ? 0.5f : 1;
        return new(all.Rows, all.Columns, (row, column) => Math.Clamp(
            (own * all[row, column]) + ((1 - own) * all[(all.Rows - row) % all.Rows, (all.Columns - column) % all.Columns]), 0, 1));
    }
}
