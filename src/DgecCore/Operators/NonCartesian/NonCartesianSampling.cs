using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DgecCore.Mri;
using DgecCore.Numerics;

namespace DgecCore.Operators.NonCartesian;

/// <summary>P = √weights · NUFFT along a trajectory, onto a (readout, sample) grid.</summary>
internal sealed class NonCartesianSampling : ISampling
{
    // An image and the one whose maps it shares.
    private const int Kept = 2;

    // A closer fit would amplify the noise of what the samples barely see.
    private const double RefitRidge = 0.05;
    private const int RefitSteps = 3;

    private static readonly List<(Trajectory Trajectory, Grid<bool> Mask, Lazy<NonCartesianSampling> Sampling)> Recent = [];

    private readonly WeightedNufft transform;
    private readonly int readouts;

    // The NUFFT divides by the root of its own pixel count, and the scan's units follow that of the matrix.
    private readonly double dataGain;

    // Turn weighted samples into density-compensated ones.
    private readonly float[] compensation;

    // What the trajectory would cover without gaps: an ellipse of k-space, zero frequency first.
    private readonly Grid<float> reached;

    public NonCartesianSampling(Trajectory trajectory, Grid<bool> mask)
    {
        ((Rows, Columns), readouts) = (trajectory.Grid, mask.Rows);
        dataGain = Math.Sqrt((double)trajectory.Matrix.Rows * trajectory.Matrix.Columns / Rows / Columns);
        Points = PointsOf(
            trajectory.Points, mask, (float)Rows / trajectory.Matrix.Rows, (float)Columns / trajectory.Matrix.Columns);
        var nufft = new Nufft(Points, Rows, Columns);
        float[] areas = DensityWeights.Of(nufft, mask.Values.Length), weights = DensityWeights.ForSolving(areas, out float most);
        transform = new(nufft, weights);
        Diagonal = transform.PointSpread.Diagonal();
        NoiseGain = most * dataGain * dataGain;
        compensation = [.. areas.Zip(weights, (area, weight) => weight > 0 ? area / MathF.Sqrt(weight) : 0)];

        double edge = Points.Max(point => double.Hypot(point.Down / Rows, point.Across / Columns))
            + (0.5 / Math.Max(Rows, Columns));
        reached = new Grid<float>(Rows, Columns, (row, column) =>
            double.Hypot((double)(row - (Rows / 2)) / Rows, (double)(column - (Columns / 2)) / Columns) <= edge ? 1 : 0)
                .CenterToOrigin();
        MissingShare = Math.Max(0, TensorPrimitives.Sum<float>(reached.Values) - MeasuredArea(areas)) / Rows / Columns;
        Acceleration = Math.Max(1, TrajectorySummary.Of(trajectory, mask).Acceleration);
        CoversCenter = Points.Any(point => double.Hypot(point.Down, point.Across) < 1.5);
    }

    public int Rows { get; }

    public int Columns { get; }

    public bool IsCartesian => false;

    /// <summary>That of the outer samples. Those in a dense centre weigh less, and have less noise than this says.</summary>
    public double NoiseGain { get; }

    public bool WholeRows => false;

    public bool WholeColumns => false;

    public double Acceleration { get; }

    public double MissingShare { get; }

    public bool CoversCenter { get; }

    public SamplePoint[] Points { get; }

    public Grid<float> Diagonal { get; }

    /// <summary>Sets a trajectory up once for all the slices that follow it.</summary>
    public static NonCartesianSampling Shared(Trajectory trajectory, Grid<bool> mask)
    {
        Lazy<NonCartesianSampling> sampling;
        lock (Recent)
        {
            int index = Recent.FindIndex(entry =>
                (entry.Trajectory.Matrix, entry.Trajectory.Grid) == (trajectory.Matrix, trajectory.Grid)
                && AreSame(entry.Trajectory.Points, trajectory.Points) && AreSame(entry.Mask, mask));
            sampling = index < 0 ? new(() => new(trajectory, mask)) : Recent[index].Sampling;
            Recent.RemoveRange(Math.Max(index, 0), index >= 0 || Recent.Count == Kept ? 1 : 0);
            Recent.Add((trajectory, mask, sampling));
        }

        return sampling.Value;

        static bool AreSame<T>(Grid<T> a, Grid<T> b)
            where T : unmanaged =>
            a.Rows == b.Rows && MemoryMarshal.AsBytes(a.Values.AsSpan()).SequenceEqual(MemoryMarshal.AsBytes(b.Values.AsSpan()));
    }

    /// <summary>The measured points, each coordinate times its factor.</summary>
    [MethodImpl(Kernels.Hot)]
    public static SamplePoint[] PointsOf(Grid<Complex32> points, Grid<bool> mask, float down, float across)
    {
        var found = new SamplePoint[mask.Values.AsSpan().Count(true)];
        for (int index = 0, next = 0; next < found.Length; index++)
        {
            if (mask.Values[index])
            {
                found[next++] = new(index, down * points.Values[index].Real, across * points.Values[index].Imaginary);
            }
        }

        return found;
    }

    public Grid<Complex32> Weighted(Grid<Complex32> measured) => transform.Weighted(measured, dataGain);

    public Grid<Complex32> Forward(Grid<Complex32> image) => transform.Forward(image, readouts);

    public Grid<Complex32> Adjoint(Grid<Complex32> samples) => transform.Adjoint(samples);

    /// <summary>Gridding.</summary>
    public Grid<Complex32> ZeroFilled(Grid<Complex32> samples)
    {
        Complex32[] compensated = [.. samples.Values];
        Kernels.Scale(compensated, 1, compensation);
        return transform.Nufft.Adjoint(compensated);
    }

    public (Grid<Complex32> Image, Grid<Complex32> Residual) Complete(Grid<Complex32> image, Grid<Complex32> samples)
    {
        (Grid<Complex32> fit, Grid<Complex32> residual) = transform.Refit(image, samples, RefitRidge, RefitSteps);
        Grid<Complex32> spectrum = Fourier.Transform(fit, FftDirection.Forward);
        Kernels.Scale(spectrum.Values, 1, reached.Values);
        return (Fourier.Transform(spectrum, FftDirection.Inverse), residual);
    }

    public IEncoding With(MapSets maps, int threads = 1) =>
        new Encoding(this, maps, transform.PointSpread,
            new(maps.Sets, transform.NormalWeights, threads));

    // However wide the gaps beside it, a readout measures a strip that is one cell wide.
    [MethodImpl(Kernels.Hot)]
    private double MeasuredArea(float[] areas)
    {
        double sum = 0;
        for (int i = 0; i < Points.Length; i++)
        {
            (SamplePoint point, SamplePoint next) = (Points[i], Points[(i + 1) % Points.Length]);
            sum += Math.Min(areas[point.Index], Math.Min(1, float.Hypot(next.Down - point.Down, next.Across - point.Across)));
        }

        return sum;
    }

    private sealed record Encoding(ISampling Sampling, MapSets Maps, PointSpread PointSpread, CoilFilter Normal) : IEncoding
    {
        public void AddNormal(Complex32[] images, Complex32[] sum, int stride) => Normal.AddFiltered(images, sum, stride);

        public Grid<float> Diagonal() => Maps.AreOnes ? Sampling.Diagonal : PointSpread.Diagonal(Maps);
    }
}
