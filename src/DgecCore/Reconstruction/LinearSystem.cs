using DgecCore.Mri;
using DgecCore.Numerics;

namespace DgecCore.Reconstruction;

/// <summary>
/// AᴴA + (1 − support) + Ψᵀ diag(λ) Ψ on padded images. Pixels outside the support count as measured to be zero;
/// left free, they drift and leak back in.
/// </summary>
internal sealed class LinearSystem : ILinearSystem
{
    private readonly Problem problem;
    private readonly HaarSpectrum spectrum;
    private readonly CoilFilter inverse;
    private readonly Complex32[] coefficients;

    // In the layout of the filter's weights.
    private readonly Grid<Complex32> coverage;
    private readonly Complex32[][] sharesDown;
    private double[] lambda = new double[Haar.Bands];
    private float[]? factors;
    private double outsideInverse;

    public LinearSystem(Problem problem)
    {
        this.problem = problem;
        (int rows, int columns) = (problem.Slice.Rows, problem.Slice.Columns);
        spectrum = new(rows, columns);
        sharesDown = [.. Enumerable.Range(0, Haar.Bands).Select(band => Array.ConvertAll(spectrum.Down(band).ToArray(), Twice))];
        Coverage = CoverageOf(problem);
        SampledShares = spectrum.Means(Coverage);
        coverage = Coverage.Map(Twice).Transposed();
        Grid<Complex32> inside = problem.Support.Pixels.Window(0, 0, rows, columns).Map(seen => seen ? Complex32.One : default);
        inverse = new([inside], alongRowsOnly: false, threads: 1, FftBackend.Default);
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
        for (int column = 0; column < coverage.Rows; column++)
        {
            Span<Complex32> weights = inverse.Weights.Row(column);
            coverage.Row(column).CopyTo(weights);
            for (int band = 0; band < Haar.Bands; band++)
            {
                Kernels.Combine(1, weights, typical[band] * spectrum.Across(band)[column], sharesDown[band], weights);
            }

            Kernels.InvertWeights(weights, inverse.Gain);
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

    private static Complex32 Twice(float weight) => new(weight, weight);

    private static Grid<float> CoverageOf(Problem problem)
    {
        Grid<Complex32> mask = problem.Slice.Mask.CenterToOrigin().Map(taken => taken ? Complex32.One : default);
        if (problem.Slice.Maps is not null)
        {
            var power = new Grid<Complex32>(mask.Rows, mask.Columns);
            foreach (Grid<Complex32> map in problem.Operator.Maps)
            {
                Complex32[] transformed = Fourier.Transform(map, FftDirection.Forward).Values;
                Kernels.AddConjugateProduct(transformed, transformed, power.Values);
            }

            var product = new Grid<Complex32>(mask.Rows, mask.Columns);
            Kernels.AddConjugateProduct(
                Fourier.Transform(power, FftDirection.Forward).Values,
                Fourier.Transform(mask, FftDirection.Forward).Values,
                product.Values);
            mask = Fourier.Transform(product, FftDirection.Inverse);
            Kernels.Scale(mask.Values, Math.Sqrt(mask.Values.Length) / problem.Support.PixelCount);
        }

        // A real image's spectrum is symmetric, so each sample also tells half of its mirror image.
        float own = problem.RealValued ? 0.5f : 1;
        return new(mask.Rows, mask.Columns, (row, column) => Math.Clamp(
            (own * mask[row, column].Real)
                + ((1 - own) * mask[row == 0 ? 0 : mask.Rows - row, column == 0 ? 0 : mask.Columns - column].Real), 0, 1));
    }
}
