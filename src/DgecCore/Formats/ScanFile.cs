using DgecCore.Mri;
using DgecCore.Numerics;

namespace DgecCore.Formats;

public static class ScanFile
{
    public static Scan Open(string path, ScanOptions? options = null) => options is null || options == new ScanOptions()
        ? new NativeScan(new Hdf5File(path))
        : throw Refusal.Of(path, "input options are not supported yet.");

    private sealed class NativeScan : Scan
    {
        private readonly Hdf5File file;

        public NativeScan(Hdf5File file)
        {
            this.file = file;
            long[] shape = file.Find("kspace") is { Rank: 4 } kspace ? kspace.Shape : throw Refusal.Of(file.Path, "it has no 'kspace' with four axes.");
            Info = new ScanInfo
            {
                Path = file.Path,
                Format = "native",
                Slices = (int)shape[0],
                Coils = (int)shape[1],
                Matrix = ((int)shape[2], (int)shape[3]),
                HasMaps = file.Find("maps") is not null,
                HasReference = file.Find("reference") is not null,
                HasNoiseVariance = file.Find("noise_variance") is not null,
                RealValued = file.Flag("real_valued"),
            };
        }

        public override ScanInfo Info { get; }

        public override ScanSlice ReadSlice(int index)
        {
            Grid<Complex32>[] kspace = Planes("kspace", 4, index)!;
            return new ScanSlice
            {
                KSpace = kspace,
                Mask = (Planes("mask", 3, index) ?? kspace)[0].Map(value => !value.IsZero),
                Maps = Planes("maps", 4, index),
                SamplingDensity = Planes("sampling_density", 3, index)?[0].Map(value => value.Real),
                NoiseVariance = file.Find("noise_variance")?.ReadDoubles() is { } noise ? noise[Math.Min(index, noise.Length - 1)] : null,
                RealValued = Info.RealValued,
            };
        }

        public override Grid<Complex32>? ReadReference(int index) => Planes("reference", 3, index)?[0];

        protected override void Dispose(bool disposing)
        {
            file.Dispose();
            base.Dispose(disposing);
        }

        private Grid<Complex32>[]? Planes(string name, int rankWithSlices, int index)
        {
            if (file.Find(name) is not { } array)
            {
                return null;
            }

            int[] start = new int[array.Rank], count = [.. array.Shape.Select(size => (int)size)];
            if (array.Rank == rankWithSlices)
            {
                (start[0], count[0]) = (index, 1);
            }

            (int rows, int columns) = Info.Matrix;
            return [.. array.Read(start, count).Chunk(rows * columns).Select(values => new Grid<Complex32>(rows, columns, values))];
        }
    }
}
