using DgecCore.Calibration;
using DgecCore.Numerics;
using DgecCore.Operators;
using DgecCore.Reconstruction;
using DgecCore.Training;
using DgecTests.Support;

namespace DgecTests.Training;

public sealed class StepGradientTests
{
    private const int Side = 32, SolveSteps = 150;

    // ⟨g, Jd⟩ = ⟨Jᵀg, d⟩, where J takes a change of one denoised image to the denoiser's input two iterations later. The
    // denoiser between them ignores its input, so that all passes through the messages and their damping.
    [Theory]
    [InlineData(4, false)]
    [InlineData(1, true)]
    public void TheGradientIsTheAdjointOfTheMessagesAndSolves(int coils, bool realValued)
    {
        Problem problem = Problem.Of(PreparedSlice.Of(Scene.OfPhantom(Side, Side, coils, realValued: realValued, snr: 15).Slice))!;
        List<SolverStep> steps = [];
        new Dgec(Scene.ShippedModel, new() { MaxIterations = 4, Hasten = false }).Run(problem, new() { OnStep = steps.Add });
        var random = new Random(3);
        (Grid<Complex32> change, Grid<Complex32> ofInput) = (Arrays.Noise(Side, Side, random), Arrays.Noise(Side, Side, random));
        problem.Project(change.Values);

        Message prior = new(problem.Haar, Bands.Each(_ => 1)), input = new(problem.Haar, prior.Variance);
        prior.SetExtrinsic(new(prior.Mean, Bands.Each(_ => 0), prior.Variance) { Trust = steps[1].PriorTrust }, input);
        Advance(problem, steps[1], steps[2], problem.Haar.Forward(steps[1].View.Undo(new(change)).Image.Values), prior, input);
        Advance(problem, steps[2], steps[3], new Complex32[Side * Side], prior, input);
        double forward = Kernels.Dot(ofInput.Values, steps[3].View.Apply(problem.Haar.Inverse(input.Mean)).Values);

        var gradient = new StepGradient(problem, SolveSteps);
        gradient.TakeInput(steps[3], ofInput);
        gradient.OfOutput(steps[2]);
        Grid<Complex32> none = new(Side, Side);
        gradient.TakeInput(steps[2], none);
        Assert.Equal(1, Kernels.Dot(gradient.OfOutput(steps[1]).Values, change.Values) / forward, 0.002);
    }

    // One iteration with no data, which leaves the part that is linear in the denoised image.
    private static void Advance(Problem problem, SolverStep step, SolverStep next, Complex32[] denoised, Message prior, Message input)
    {
        prior.SetExtrinsic(new(denoised, step.DenoiserAlpha, prior.Variance) { Trust = step.FreshTrust }, input, step.Damping);
        var system = new LinearSystem(problem);
        system.SetLambda(next.Lambda, prior.Trust);
        Complex32[] weighted = [.. prior.Mean], solved = new Complex32[denoised.Length];
        system.ApplyLambda(weighted);
        new ConjugateGradients(solved.Length).Solve(system, problem.Haar.Inverse(weighted).Values, solved, SolveSteps, tolerance: 0);
        input.SetExtrinsic(new(problem.Haar.Forward(solved), next.LinearAlpha, input.Variance), prior);
    }
}
