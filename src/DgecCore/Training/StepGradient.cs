using DgecCore.Numerics;
using DgecCore.Operators;
using DgecCore.Reconstruction;

namespace DgecCore.Training;

/// <summary>
/// Carries a loss's gradient back from one call of the denoiser to the call before. With α, λ and trust held fixed, all that
/// lies between them is linear: this is the adjoint of <see cref="Message.SetExtrinsic"/> and of the linear stage's solve.
/// </summary>
internal sealed class StepGradient(Problem problem, int solveSteps = 16)
{
    // A solve that is cut short can blow a gradient up, and one scan would then outweigh its batch.
    private const double MostGrowth = 8;

    private readonly Haar haar = problem.Haar;
    private readonly LinearSystem system = new(problem);
    private readonly ConjugateGradients solver = new(problem.Haar.Length);

    // With respect to the coefficients of the linear stage's prior r₁, and of the denoiser's input r₂ where it bypasses the denoiser.
    private readonly Complex32[] ofPrior = new Complex32[problem.Haar.Length], ofBypass = new Complex32[problem.Haar.Length];

    // Growth is measured from the largest input gradient so far, so that a zero one does not erase what later steps passed back.
    private double greatestEnergy;

    /// <summary>What the later steps make of a step's denoised image, as the denoiser saw it. Steps come last to first.</summary>
    public Grid<Complex32> OfOutput(SolverStep step)
    {
        var ofOutput = new Complex32[haar.Length];
        float damping = (float)step.Damping;
        foreach ((int i, float odds) in Odds(step.DenoiserAlpha))
        {
            float fresh = damping * (step.FreshTrust?[i] ?? 1), old = (1 - damping) * (step.PriorTrust?[i] ?? 1);
            Complex32 share = ofPrior[i] * (1 / (fresh + old));
            (ofOutput[i], ofBypass[i], ofPrior[i]) = (share * (fresh + (damping * odds)), share * (-damping * odds), share * old);
        }

        return step.View.Apply(haar.Inverse(ofOutput));
    }

    /// <summary>Goes on from the gradient of the same step's input, as the denoiser saw it.</summary>
    public void TakeInput(SolverStep step, Grid<Complex32> ofInput)
    {
        Complex32[] gradient = haar.Forward(step.View.Undo(new(ofInput)).Image.Values), solved = new Complex32[haar.Length];
        problem.Project(gradient);
        Kernels.Combine(1, gradient, 1, ofBypass, gradient);
        foreach ((int i, float odds) in Odds(step.LinearAlpha))
        {
            Complex32 bypass = gradient[i] * (odds * (step.PriorTrust?[i] ?? 1));
            (ofPrior[i], gradient[i]) = (ofPrior[i] - bypass, gradient[i] + bypass);
        }

        system.SetLambda(step.Lambda, step.PriorTrust);
        solver.Solve(system, haar.Inverse(gradient).Values, solved, solveSteps, tolerance: 0);
        haar.Forward(solved, gradient);
        system.ApplyLambda(gradient);
        Kernels.Combine(1, ofPrior, 1, gradient, ofPrior);

        greatestEnergy = Math.Max(greatestEnergy, Kernels.Energy(ofInput.Values));
        Kernels.Scale(ofPrior, Math.Min(1, MostGrowth * Math.Sqrt(greatestEnergy / (1e-30 + Kernels.Energy(ofPrior)))));
    }

    private IEnumerable<(int Coefficient, float Odds)> Odds(double[] alpha) =>
        from band in Enumerable.Range(0, Haar.Bands)
        from coefficient in Enumerable.Range(haar.RangeOf(band).Start.Value, haar.SizeOf(band))
        select (coefficient, (float)(alpha[band] / (1 - alpha[band])));
}
