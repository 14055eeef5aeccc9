using DgecCore.Mri;
using DgecCore.Numerics;

namespace DgecCore.Calibration;

internal static class LeastSquares
{
    /// <summary>
    /// Conjugate gradients from zero, for a positive semi-definite operator on several grids at once.
    /// </summary>
    /// <param name="residual">The right side, which is overwritten.</param>
    public static Grid<Complex32>[] Solve(
        Func<Grid<Complex32>[], Grid<Complex32>[]> apply, Grid<Complex32>[] residual, int steps,
        CancellationToken cancellation)
    {
        Grid<Complex32>[] solution = Coils.Zeros(residual.Length, residual[0].Rows, residual[0].Columns);
        double norm = Math.Sqrt(Coils.Energy(residual)), energy = 1;
        if (norm == 0)
        {
            return solution;
        }

        // Working at unit size keeps single-precision products in range at any scale of the data.
        Array.ForEach(residual, part => Kernels.Scale(part.Values, 1 / norm));
        Grid<Complex32>[] direction = [.. residual.Select(part => part.Clone())];
        for (int step = 0; step < steps && energy > 1e-10; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            Grid<Complex32>[] image = apply(direction);
            double curvature = direction.Zip(image, (a, b) => Kernels.Dot(a.Values, b.Values)).Sum();
            if (!(curvature > 0))
            {
                break;
            }

            Update(solution, 1, direction, norm * energy / curvature);
            Update(residual, 1, image, -energy / curvature);
            double next = Coils.Energy(residual);
            Update(direction, next / energy, residual, 1);
            energy = next;
        }

        return solution;
    }

    /// <summary>target = keep · target + weight · other</summary>
    public static void Update(Grid<Complex32>[] target, double keep, Grid<Complex32>[] other, double weight)
    {
        for (int i = 0; i < target.Length; i++)
        {
            Kernels.Combine(keep, target[i].Values, weight, other[i].Values, target[i].Values);
        }
    }
}
