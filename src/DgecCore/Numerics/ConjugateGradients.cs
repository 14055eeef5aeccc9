namespace DgecCore.Numerics;

/// <summary>A symmetric, positive definite system with a preconditioner. Inputs and results never overlap.</summary>
internal interface ILinearSystem
{
    void Apply(Complex32[] vector, Complex32[] result);

    /// <summary>Applies an approximate inverse.</summary>
    void Precondition(Complex32[] vector, Complex32[] result);
}

/// <summary>Preconditioned conjugate gradients. It allocates nothing while solving, and serves one thread at a time.</summary>
internal sealed class ConjugateGradients(int length)
{
    private readonly Complex32[] direction = new Complex32[length], work = new Complex32[length];

    /// <summary>
    /// Improves <paramref name="solution"/> in place, and returns the steps taken: at least one, unless it is exact.
    /// </summary>
    /// <param name="residual">Holds the right side on entry, and what is left of it on return.</param>
    /// <param name="tolerance">
    /// Stops after a step that lowers eᴴSe by less than this, e being the error of the solution and S the system.
    /// </param>
    public int Solve(ILinearSystem system, Complex32[] residual, Complex32[] solution, int maxSteps, double tolerance)
    {
        system.Apply(solution, work);
        Kernels.Combine(1, residual, -1, work, residual);
        double lastAlignment = double.PositiveInfinity;
        Array.Clear(direction);
        for (int step = 0; step < maxSteps; step++)
        {
            system.Precondition(residual, work);
            double alignment = Kernels.Dot(residual, work);
            Kernels.Combine(1, work, alignment / lastAlignment, direction, direction);
            system.Apply(direction, work);
            double distance = alignment / Kernels.Dot(direction, work);
            if (!(distance > 0 && double.IsFinite(distance)))
            {
                return step;
            }

            Kernels.Combine(1, solution, distance, direction, solution);
            Kernels.Combine(1, residual, -distance, work, residual);
            if (distance * alignment < tolerance)
            {
                return step + 1;
            }

            lastAlignment = alignment;
        }

        return maxSteps;
    }
}
