using System.Runtime.InteropServices;
using DgecCore.Calibration;
using DgecCore.Mri;
using DgecCore.Numerics;
using DgecCore.Reconstruction;

namespace DgecBenchmarks;

/// <summary>A slice written as BART's files, in dgec's units, for ℓ1-wavelet reconstruction by `bart pics`.</summary>
/// <remarks>Where several coils come without maps, each run starts with `bart ecalib`.</remarks>
internal sealed class BartSlice : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("dgec-bart-").FullName;
    private readonly ScanSlice slice;
    private readonly float scale;

    public BartSlice(ScanSlice slice)
    {
        this.slice = slice;
        scale = NeedsMaps
            ? Statistics.BrightLevel(Coils.RssOfKSpace(slice.KSpace).Map(value => new Complex32(value, 0)))
            : Statistics.BrightLevel(new ZeroFilled().Reconstruct(slice).Image);
        Write("kspace", slice.KSpace.Select(coil => coil.Map(value => value * (1 / scale))));
        if (!NeedsMaps)
        {
            Write("maps", PreparedSlice.Of(slice).Maps.Sets[0]);
        }
    }

    /// <summary>The image of the last run.</summary>
    public Grid<Complex32> Image => new Grid<Complex32>(
        slice.Columns, slice.Rows, MemoryMarshal.Cast<byte, Complex32>(File.ReadAllBytes($"{folder}/image.cfl")).ToArray())
        .Transposed().Map(value => value * scale);

    private bool NeedsMaps => slice.Maps is null && slice.Coils > 1;

    /// <returns>The peak memory in MB.</returns>
    public double Run(double lambda, int threads)
    {
        double Bart(params string[] arguments) => TimedProcess.Run(["bart", .. arguments], ("OMP_NUM_THREADS", $"{threads}")).Megabytes;
        (string kspace, string maps) = ($"{folder}/kspace", $"{folder}/maps");
        string[] real = slice.RealValued ? ["-c"] : [];
        return Math.Max(
            NeedsMaps ? Bart("ecalib", "-m1", kspace, maps) : 0,
            Bart(["pics", "-w1", "-e", "-i100", "-R", $"W:3:0:{lambda}", .. real, kspace, maps, $"{folder}/image"]));
    }

    public void Dispose() => Directory.Delete(folder, recursive: true);

    // BART's first index runs fastest.
    private void Write(string name, IEnumerable<Grid<Complex32>> coils)
    {
        File.WriteAllText($"{folder}/{name}.hdr", $"# Dimensions\n{slice.Rows} {slice.Columns} 1 {slice.Coils}\n");
        using FileStream file = File.Create($"{folder}/{name}.cfl");
        foreach (Grid<Complex32> coil in coils)
        {
            file.Write(MemoryMarshal.AsBytes(coil.Transposed().Values.AsSpan()));
        }
    }
}
