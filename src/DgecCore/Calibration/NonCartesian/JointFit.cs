using DgecCore.Mri;
using DgecCore.Numerics;
using DgecCore.Operators;
using DgecCore.Operators.NonCartesian;

namespace DgecCore.Calibration.NonCartesian;

/// <summary>
/// Fits a coarse image and smooth coil maps to the samples at once, by regularised Gauss-Newton steps (NLINV: Uecker et al.,
/// Magn Reson Med 60:674, 2008). The unknowns are the image, and for each coil a rough map whose blur is its map.
/// </summary>
internal sealed class JointFit
{
    private const int NewtonSteps = 12, LinearSteps = 12;

    // Per field of view. The blur leaves a sixteenth of a wave this fine.
    private const double MapCycles = 7;

    private readonly Convolution normal, blur;
    private readonly Grid<Complex32>[] adjoints, rough;
    private readonly Grid<Complex32> image;

    private JointFit(WeightedNufft transform, Grid<Complex32>[] adjoints)
    {
        (int side, int padded) = (transform.Nufft.Rows, transform.Nufft.Gridding.Rows);
        var spectrum = new Grid<float>(padded, padded, (i, j) =>
        {
            double cycles = double.Hypot(Math.Min(i, padded - i), Math.Min(j, padded - j)) * side / padded;
            return (float)Math.Pow(1 + Math.Pow(cycles / MapCycles, 2), -4);
        });
        (normal, blur, this.adjoints) = (transform.Normal(), new(side, side, FilterSpectrum.Of(spectrum)), adjoints);
        (image, rough) = (new(side, side, (_, _) => Complex32.One), Coils.Zeros(adjoints.Length, side, side));
    }

    /// <summary>Map times image, for each coil.</summary>
    /// <param name="samples">Weighted.</param>
    public static Grid<Complex32>[] CoilImages(WeightedNufft transform, Grid<Complex32>[] samples, CancellationToken cancellation)
    {
        Grid<Complex32>[] adjoints = [.. samples.Select(transform.Adjoint)];
        double unit = Math.Sqrt(Coils.Energy(adjoints) / adjoints[0].Values.Length);
        Array.ForEach(adjoints, adjoint => Kernels.Scale(adjoint.Values, unit > 0 ? 1 / unit : 0));
        var fit = new JointFit(transform, adjoints);
        for (int step = 0; step < NewtonSteps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            fit.Improve(ridge: Math.Pow(0.5, step));
        }

        Grid<Complex32>[] images = [.. fit.rough.Select(map => Coils.Image(fit.image, fit.blur.Apply(map)))];
        Array.ForEach(images, seen => Kernels.Scale(seen.Values, unit));
        return images;
    }

    private static Grid<Complex32> Add(Grid<Complex32> sum, double factor, Grid<Complex32> other)
    {
        Kernels.Combine(1, sum.Values, factor, other.Values, sum.Values);
        return sum;
    }

    private void Improve(double ridge)
    {
        Grid<Complex32>[] maps = [.. rough.Select(map => blur.Apply(map))], unknowns = [image, .. rough];

        // The adjoint of the model's derivative, after that of the sampling.
        Grid<Complex32>[] Back(Grid<Complex32>[] coils) =>
            [Coils.Combine(maps, coils), .. coils.Select(coil => blur.Apply(Coils.Combine([image], [coil])))];
        IEnumerable<Grid<Complex32>> Derivative(Grid<Complex32>[] change) =>
            maps.Zip(change[1..], (map, moved) => Add(Coils.Image(change[0], map), 1, Coils.Image(image, blur.Apply(moved))));
        Grid<Complex32>[] Apply(Grid<Complex32>[] change) =>
            [.. Back([.. Derivative(change).Select(coil => normal.Apply(coil))]).Zip(change, (sum, part) =>
                Add(sum, ridge, part))];

        Grid<Complex32>[] gradient =
            Back([.. maps.Zip(adjoints, (map, adjoint) => Add(adjoint.Clone(), -1, normal.Apply(Coils.Image(image, map))))]);
        Grid<Complex32>[] rightSide = [.. gradient.Zip(unknowns, (part, unknown) => Add(part, -ridge, unknown))];
        if (Coils.Energy(rough) == 0)
        {
            // Without maps the samples say nothing of the image, and the ridge alone would erase it.
            Array.Clear(rightSide[0].Values);
        }

        Grid<Complex32>[] changes = PlainSystem.Solve(Apply, rightSide, LinearSteps);
        foreach ((Grid<Complex32> unknown, Grid<Complex32> change) in unknowns.Zip(changes))
        {
            Add(unknown, 1, change);
        }
    }
}
