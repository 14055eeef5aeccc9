using System.Numerics;
using System.Runtime.CompilerServices;
using DgecCore.Numerics;

namespace DgecCore.Formats;

/// <summary>
/// Tells coils from slices. Coils see one anatomy, so they agree in fine detail about as well as in outline. Slices
/// share an outline at most, and neighbours share its phase too. Neither verdict holds where the signs are weak.
/// </summary>
/// <param name="Strength">From -1 for slices to 1 for coils.</param>
internal sealed record CoilEvidence(bool LooksLikeCoils, bool LooksLikeSlices, double Strength)
{
    private const int MostPlanes = 8;

    public static CoilEvidence Weigh(ArrayProbe probe, AxisLayout layout)
    {
        (int row, int column, int coil) =
            (layout.Axis(AxisRole.Row), layout.Axis(AxisRole.Column), layout.Axis(AxisRole.Coil));
        int count = Math.Min(MostPlanes, layout.Coils);
        int first = Math.Clamp(probe.Peak[coil] - (count / 2), 0, layout.Coils - count);
        Grid<Complex32>[] planes = [.. Enumerable.Range(first, count)
            .Select(index => probe.Plane(row, column, coil, index).Rolled(-probe.Peak[row], -probe.Peak[column]))];

        // The coils of one slice are all sampled alike.
        if (planes.Any(plane => Disagreement(plane, planes[0]) > 0.05))
        {
            return new(false, planes.All(plane => plane.Values.Any(value => !value.IsZero)), 0);
        }

        int side = Math.Min(layout.Rows, layout.Columns);
        var outline = new Ring(planes, 0, Math.Min(3, 0.05 * side));
        var detail = new Ring(planes, 0.06 * side, 0.2 * side);
        var edge = new Ring(planes[..1], 0.4 * side, 0.5 * side);
        double kept = Math.Min(1, detail.Agreement / outline.Agreement);
        double strength = kept - Math.Max(0, outline.NeighbourAgreement);
        bool unrelated = detail.Agreement < 0.05 && kept < 0.25;
        bool adjacent = outline.NeighbourAgreement > 0.75 && strength < -0.25;

        // Noise hides the agreement of coils, and mere copies of one plane could be anything.
        bool slices = detail.Power > 4 * edge.Power && (unrelated || adjacent);
        return new(
            !slices && kept > 0.4 && outline.NeighbourAgreement < 0.97 && detail.Agreement < 0.98, slices, strength);
    }

    /// <summary>The share of the sampled points that only one of two planes has.</summary>
    [MethodImpl(Kernels.Hot)]
    private static double Disagreement(Grid<Complex32> a, Grid<Complex32> b)
    {
        double either = 0, one = 0;
        for (int i = 0; i < a.Values.Length; i++)
        {
            either += a.Values[i].IsZero && b.Values[i].IsZero ? 0 : 1;
            one += a.Values[i].IsZero != b.Values[i].IsZero ? 1 : 0;
        }

        return one / either;
    }

    /// <summary>How planes correlate between two distances from element (0, 0).</summary>
    private sealed class Ring
    {
        [MethodImpl(Kernels.Hot)]
        public Ring(Grid<Complex32>[] planes, double inner, double outer)
        {
            int count = planes.Length, reach = (int)outer, points = 0;
            var gram = new Complex[count, count];
            for (int down = -reach; down <= reach; down++)
            {
                for (int right = -reach; right <= reach; right++)
                {
                    double radius = double.Hypot(down, right);
                    int row = (down + planes[0].Rows) % planes[0].Rows;
                    int column = (right + planes[0].Columns) % planes[0].Columns;
                    if (radius < inner || radius > outer || planes[0][row, column].IsZero)
                    {
                        continue;
                    }

                    // Detail fades with distance; the weight lets all of the ring count.
                    double weight = inner > 0 ? radius * radius : 1;
                    (Power, points) = (Power + planes[0][row, column].Power, points + 1);
                    for (int pair = 0; pair < count * count; pair++)
                    {
                        (int a, int b) = Math.DivRem(pair, count);
                        gram[a, b] += weight * (Complex)planes[a][row, column] * planes[b][row, column].Conjugate();
                    }
                }
            }

            Power /= points;
            for (int a = 0; a < count; a++)
            {
                for (int b = a + 1; b < count; b++)
                {
                    Complex correlation = gram[a, b] / Math.Sqrt(gram[a, a].Real * gram[b, b].Real);
                    Agreement += correlation.Magnitude / (count * (count - 1) / 2);
                    NeighbourAgreement += b == a + 1 ? correlation.Real / (count - 1) : 0;
                }
            }
        }

        /// <summary>The mean |sample|² of the first plane.</summary>
        public double Power { get; }

        /// <summary>The mean magnitude of the correlation of all pairs.</summary>
        public double Agreement { get; }

        /// <summary>The mean correlation of neighbours, phase included.</summary>
        public double NeighbourAgreement { get; }
    }
}
