using DgecCore.Mri;
using DgecCore.Numerics;

namespace DgecCore.Calibration;

/// <summary>A change from the scanner's coils to virtual ones: prewhitening, compression or both.</summary>
/// <param name="Forward">(virtual coil, physical coil).</param>
/// <param name="Back">(physical coil, virtual coil): undoes <paramref name="Forward"/> as far as can be.</param>
internal sealed record CoilTransform(Grid<Complex32> Forward, Grid<Complex32> Back)
{
    /// <summary>Scans with this many coils are not compressed, and no scan is compressed further unasked.</summary>
    public const int FewestCoils = 8;

    /// <summary>Unless more are asked for.</summary>
    public const int MostCoils = 16;

    /// <summary>The share of the signal's energy that compression may drop.</summary>
    public const double AllowedLoss = 0.001;

    // A direction with this little noise is a dead or duplicated channel, which whitening must not amplify.
    private const double DeadChannel = 1e-5;

    /// <summary>
    /// Makes the noise of the coils independent and equal to its mean variance over the physical coils.
    /// Null where the scan holds no noise.
    /// </summary>
    /// <param name="noise">(coil, sample).</param>
    public static CoilTransform? Whitening(Grid<Complex32> noise)
    {
        int coils = noise.Rows;
        double energy = Kernels.Energy(noise.Values);
        if (!(energy > 0 && double.IsFinite(energy)))
        {
            return null;
        }

        Grid<Complex32> samples = noise.Transposed().Map(value => value.Conjugate());
        Kernels.Scale(samples.Values, Math.Sqrt(coils / energy));
        Grid<Complex32> covariance = ComplexMatrix.Gram(samples);
        if (noise.Columns < 8 * coils)
        {
            // Correlations from so few samples are mostly chance; each coil's own level is still worth having.
            covariance = new(coils, coils, (i, j) => i == j ? covariance[i, i] : default);
        }

        (double[] variances, Grid<Complex32> vectors) = ComplexMatrix.Eigendecomposition(covariance);
        return new(Power(-0.5), Power(0.5));

        // The symmetric root keeps each virtual coil close to a physical one, so that its map still looks familiar.
        Grid<Complex32> Power(double exponent) => ComplexMatrix.Multiply(vectors, new(coils, coils, (i, j) =>
            vectors[j, i].Conjugate() * (variances[i] > DeadChannel ? (float)Math.Pow(variances[i], exponent) : 0)));
    }

    /// <summary>
    /// Keeps the principal components of a covariance. White noise stays white, with the same variance.
    /// </summary>
    /// <param name="coils">Null keeps as many as it takes to stay within <see cref="AllowedLoss"/>.</param>
    public static CoilTransform Compression(Grid<Complex32> covariance, int? coils)
    {
        (double[] energies, Grid<Complex32> vectors) = ComplexMatrix.Eigendecomposition(covariance);
        int kept = Math.Min(coils ?? FewestCoils, energies.Length);
        while (coils is null && kept < MostCoils && energies.Skip(kept).Sum() > AllowedLoss * energies.Sum())
        {
            kept++;
        }

        Grid<Complex32> back = vectors.Window(0, 0, vectors.Rows, kept);
        return new(back.Transposed().Map(value => value.Conjugate()), back);
    }

    public CoilTransform After(CoilTransform? first) => first is null
        ? this
        : new(ComplexMatrix.Multiply(Forward, first.Forward), ComplexMatrix.Multiply(first.Back, Back));

    public Grid<Complex32>[] Apply(IReadOnlyList<Grid<Complex32>> coils) => Coils.Mix(Forward, coils);
}
