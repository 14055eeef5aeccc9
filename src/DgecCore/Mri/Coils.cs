using System.Runtime.CompilerServices;
using DgecCore.Numerics;

namespace DgecCore.Mri;

/// <summary>Operations across one grid a coil, be they k-space, images or maps.</summary>
internal static class Coils
{
    /// <summary>Multiplies each pixel's vector of coil values by a matrix.</summary>
    [MethodImpl(Kernels.Hot)]
    public static Grid<Complex32>[] Mix(Grid<Complex32> matrix, IReadOnlyList<Grid<Complex32>> coils)
    {
        Grid<Complex32>[] mixed = Zeros(matrix.Rows, coils[0].Rows, coils[0].Columns);
        for (int row = 0; row < coils[0].Rows; row++)
        {
            for (int target = 0; target < mixed.Length; target++)
            {
                for (int source = 0; source < coils.Count; source++)
                {
                    ComplexMatrix.AddScaled(matrix[target, source], coils[source].Row(row), mixed[target].Row(row));
                }
            }
        }

        return mixed;
    }

    /// <summary>Σ v vᴴ over the pixels' vectors, or over an even sample of a large grid's, scaled to trace 1.</summary>
    public static Grid<Complex32> Covariance(IReadOnlyList<Grid<Complex32>> coils)
    {
        const int MostPixels = 8192;
        int pixels = coils[0].Values.Length, count = Math.Min(pixels, MostPixels);
        Grid<Complex32> samples = new(count, coils.Count, (sample, coil) =>
            coils[coil].Values[(int)((long)sample * pixels / count)].Conjugate());
        double energy = Kernels.Energy(samples.Values);
        Kernels.Scale(samples.Values, energy > 0 ? 1 / Math.Sqrt(energy) : 0);
        return ComplexMatrix.Gram(samples);
    }

    /// <summary>The root sum of squares of the coils' images, with any gaps in k-space left as zeros.</summary>
    public static Grid<float> RssOfKSpace(IEnumerable<Grid<Complex32>> kspace) => RootSumOfSquares([.. kspace.Select(coil => Fourier.ToImage(coil))]);

    [MethodImpl(Kernels.Hot)]
    public static Grid<float> RootSumOfSquares(IReadOnlyList<Grid<Complex32>> coils)
    {
        var result = new Grid<float>(coils[0].Rows, coils[0].Columns);
        double[] sums = new double[result.Values.Length];
        foreach (Grid<Complex32> coil in coils)
        {
            Complex32[] values = coil.Values;
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] += values[i].Power;
            }
        }

        for (int i = 0; i < sums.Length; i++)
        {
            result.Values[i] = (float)Math.Sqrt(sums[i]);
        }

        return result;
    }

    /// <summary>Σ conj(map) · image over the coils.</summary>
    public static Grid<Complex32> Combine(IReadOnlyList<Grid<Complex32>> maps, IReadOnlyList<Grid<Complex32>> images)
    {
        var sum = new Grid<Complex32>(maps[0].Rows, maps[0].Columns);
        for (int coil = 0; coil < maps.Count; coil++)
        {
            Kernels.AddConjugateProduct(maps[coil].Values, images[coil].Values, sum.Values);
        }

        return sum;
    }

    /// <summary>Multiplies every coil by one grid, in place.</summary>
    public static void MultiplyBy(IReadOnlyList<Grid<Complex32>> coils, Grid<Complex32> factor)
    {
        foreach (Grid<Complex32> coil in coils)
        {
            Kernels.Multiply(factor.Values, coil.Values, coil.Values);
        }
    }

    /// <summary>Scales the maps so that Σ|map|² is 1 wherever they are not all zero. Norm is the divisor used.</summary>
    public static (Grid<Complex32>[] Maps, Grid<float> Norm) Normalized(IReadOnlyList<Grid<Complex32>> maps)
    {
        Grid<Complex32>[] normalized = [.. maps.Select(map => map.Clone())];
        return (normalized, Normalize(normalized));
    }

    /// <summary>The image as one coil sees it.</summary>
    public static Grid<Complex32> Image(Grid<Complex32> image, Grid<Complex32> map)
    {
        var seen = new Grid<Complex32>(image.Rows, image.Columns);
        Kernels.Multiply(image.Values, map.Values, seen.Values);
        return seen;
    }

    /// <summary>Scales each pixel's vector to length 1, in place. Returns the old length, or 0 where it has none.</summary>
    [MethodImpl(Kernels.Hot)]
    public static Grid<float> Normalize(IReadOnlyList<Grid<Complex32>> coils)
    {
        Grid<float> lengths = RootSumOfSquares(coils).Map(length => float.IsNormal(length) ? length : 0);
        foreach (Grid<Complex32> coil in coils)
        {
            // Set rather than multiplied by 0, which would leave NaN as it is.
            for (int i = 0; i < lengths.Values.Length; i++)
            {
                coil.Values[i] = lengths.Values[i] > 0 ? coil.Values[i] * (1 / lengths.Values[i]) : default;
            }
        }

        return lengths;
    }

    /// <summary>
    /// The phase of one virtual coil, matched to the middle of the object. Such a coil sees all of it, whereas the
    /// principal component of a ring of coils can have a null, and so a phase vortex, in the very middle.
    /// </summary>
    /// <param name="blurred">The coils' images, at any size.</param>
    public static Grid<Complex32> ReferencePhase(
        IReadOnlyList<Grid<Complex32>> coils, IReadOnlyList<Grid<Complex32>> blurred)
    {
        const double Width = 0.06;
        Grid<float> image = RootSumOfSquares(blurred);
        double total = double.Epsilon, down = 0, across = 0;
        for (int i = 0; i < image.Values.Length; i++)
        {
            (int row, int column) = Math.DivRem(i, image.Columns);
            double value = image.Values[i];
            (total, down, across) = (total + value, down + (value * row), across + (value * column));
        }

        Grid<Complex32>[] middle = [.. blurred.Select(coil => coil.Clone())];
        MultiplyBy(middle, new(image.Rows, image.Columns, (row, column) =>
        {
            double distance =
                double.Hypot((row - (down / total)) / image.Rows, (column - (across / total)) / image.Columns);
            return new((float)(1 / (1 + Math.Pow(distance / Width, 4))), 0);
        }));
        Complex32[] weights = ComplexMatrix.LeadingEigenpair(Covariance(middle)).Vector;
        return Mix(new(1, coils.Count, (_, coil) => weights[coil].Conjugate()), coils)[0].Map(ComplexMatrix.Direction);
    }

    public static double Energy(IReadOnlyList<Grid<Complex32>> coils) => coils.Sum(coil => Kernels.Energy(coil.Values));

    public static Grid<Complex32>[] Zeros(int coils, int rows, int columns) =>
        [.. Enumerable.Range(0, coils).Select(_ => new Grid<Complex32>(rows, columns))];
}
