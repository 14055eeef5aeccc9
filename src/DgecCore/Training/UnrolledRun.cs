using DgecCore.Denoising;
using DgecCore.Numerics;
using DgecCore.Reconstruction;
using static TorchSharp.torch;

namespace DgecCore.Training;

/// <summary>
/// A short run of D-GEC on a small scan. Training through its last iterations teaches the network to leave the kind of error
/// that the next iteration can mend, where patches teach it only to leave little.
/// </summary>
internal sealed class UnrolledRun(TrainingScan scan, IReadOnlyList<SolverStep> steps)
{
    // Of the loss of each iteration, from the last one back.
    private static readonly double[] Weights = [0.8, 0.1, 0.1];

    private readonly StepGradient gradient = new(scan.Problem);

    /// <summary>Draws scans until one lasts long enough, and has just the size that its batch needs.</summary>
    public static UnrolledRun Draw(TrainingScans scans, IDenoiser denoiser, int size, bool realValued, Random random)
    {
        while (true)
        {
            TrainingScan scan = scans.Draw(size, realValued, random);
            if ((scan.Problem.Haar.Rows, scan.Problem.Haar.Columns) != (size, size))
            {
                continue;
            }

            List<SolverStep> steps = [];
            int iterations = random.Next(Weights.Length, scan.Problem.Coils == 1 ? 10 : 8);
            var options = new DgecOptions { MaxIterations = iterations, StopTolerance = 0, Hasten = false };
            scan.Solve(denoiser, options, new() { Seed = random.Next(), OnStep = steps.Add });
            if (steps.Count >= Weights.Length)
            {
                return new(scan, steps);
            }
        }
    }

    /// <summary>Adds the gradient of the runs' loss to that of the network's weights.</summary>
    public static void Backward(ScriptedNetwork network, IReadOnlyList<UnrolledRun> runs)
    {
        for (int back = 1; back <= Weights.Length; back++)
        {
            using var scope = NewDisposeScope();
            Example[] batch = [.. runs.Select(run => new Example(run.Step(back).Input, run.Truth(back)))];
            Tensor inputs = network.Stack([.. batch.Select(example => example.Input.Image)]).requires_grad_(back < Weights.Length);
            (Tensor images, Tensor? variances) = network.Run([.. batch.Select(example => example.Input)], inputs);
            Tensor later = network.Stack([.. runs.Select(run => run.gradient.OfOutput(run.Step(back)))]);
            ((Weights[back - 1] * TrainingLoss.Of(network, batch, images, variances)) + (images * later).sum()).backward();
            for (int index = 0; back < Weights.Length && index < runs.Count; index++)
            {
                Complex32[] values = ScriptedNetwork.ToArray<Complex32>(inputs.grad![index]);
                runs[index].gradient.TakeInput(runs[index].Step(back), new((int)inputs.shape[1], (int)inputs.shape[2], values));
            }
        }
    }

    private SolverStep Step(int back) => steps[^back];

    private Grid<Complex32> Truth(int back) => Step(back).View.Apply(scan.Truth);
}
