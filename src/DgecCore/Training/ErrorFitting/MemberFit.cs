using DgecCore.Denoising;
using DgecCore.ErrorEstimation;
using DgecCore.Numerics;
using TorchSharp.Modules;

using static TorchSharp.torch;

namespace DgecCore.Training.ErrorFitting;

/// <summary>Fits the members of an <see cref="ErrorNetwork"/>, each from its own start and on its own batches.</summary>
internal sealed class MemberFit
{
    private const int Scans = 24, Cells = 64;
    private const double FirstRate = 0.006, RefiningRate = 0.001, WeightDecay = 0.05, SpectrumWeight = 6;

    // In SDs. Features of the whole scan would otherwise let a member learn single scans by heart.
    private const double ScanJitter = 0.15;

    private readonly List<FitTarget> targets = [];
    private readonly float[] statistics;
    private readonly Tensor cellFeatures, scanFeatures;

    // One row a member, or null for random weights.
    private readonly Tensor? firstWeights;

    private MemberFit(IEnumerable<FitExample> examples, ErrorNetwork? start)
    {
        List<float[]> cellRows = [], scanRows = [];
        foreach (FitExample example in examples)
        {
            ErrorFeatures features = example.Features();
            targets.Add(new(cellRows.Count, features.Baseline, features.Kept(example.TrueSpectrum)));
            cellRows.AddRange(features.OfCells);
            scanRows.Add(features.OfScan);
        }

        static Tensor Matrix(List<float[]> rows) => tensor(rows.SelectMany(row => row).ToArray(), [rows.Count, rows[0].Length]);
        static Tensor Statistics(Tensor rows) => stack([rows.amin([0]), rows.amax([0]), rows.mean([0]), rows.std(0) + 0.1]);
        (Tensor cells, Tensor scans) = (Matrix(cellRows), Matrix(scanRows));
        Tensor all = cat([Statistics(cells), Statistics(scans)], 1);
        if (start is not null)
        {
            // Its weights hold only with its own means and SDs.
            int count = (int)all.NumberOfElements;
            Tensor old = tensor(start.Values[..count].ToArray()).reshape(all.shape);
            all = stack([minimum(all[0], old[0]), maximum(all[1], old[1]), old[2], old[3]]);
            firstWeights = tensor(start.Values[count..].ToArray()).reshape(ErrorNetwork.Members, -1);
        }

        statistics = ScriptedNetwork.ToArray<float>(all);
        (Tensor ofCells, Tensor ofScans) = (all.narrow(1, 0, cells.shape[1]), all.narrow(1, cells.shape[1], scans.shape[1]));
        (cellFeatures, scanFeatures) = (cells.sub_(ofCells[2]).div_(ofCells[3]), scans.sub_(ofScans[2]).div_(ofScans[3]));
    }

    /// <summary>The values of the network, in its own order.</summary>
    public static float[] Of(IEnumerable<FitExample> examples, ErrorNetwork? start, int steps, CancellationToken cancellation)
    {
        TorchRuntime.UseThreads(1);
        using var scope = NewDisposeScope();
        var fit = new MemberFit(examples, start);

        // One after another: a collection that a second thread sets off can free TorchSharp's scalars during a call.
        return
            [.. fit.statistics, .. Enumerable.Range(0, ErrorNetwork.Members).SelectMany(seed => fit.Member(seed, steps, cancellation))];
    }

    private float[] Member(int seed, int steps, CancellationToken cancellation)
    {
        const int Hidden = ErrorNetwork.Hidden;
        using var scope = NewDisposeScope();
        Random random = RandomDraws.Stream(2028, seed);
        long[][] shapes = [[Hidden, cellFeatures.shape[1] + scanFeatures.shape[1]], [Hidden], [Hidden, Hidden], [Hidden], [1, Hidden], [1]];
        Tensor[]? given = firstWeights?[seed].split(Array.ConvertAll(shapes, shape => shape.Aggregate((size, side) => size * side)));
        Parameter[] weights = [.. shapes.Select((shape, index) => new Parameter(given?[index].reshape(shape).clone()
            ?? (shape is [long outputs, long inputs] ? Gaussian(random, outputs, inputs) * (0.6 / Math.Sqrt(inputs)) : zeros(shape))))];

        double rate = firstWeights is null ? FirstRate : RefiningRate;
        using AdamW optimizer = optim.AdamW(weights, rate, weight_decay: WeightDecay);
        for (int step = 0; step < steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            using var stepScope = NewDisposeScope();
            optimizer.zero_grad();
            BatchLoss(weights, random).backward();
            nn.utils.clip_grad_norm_(weights, 1);
            optimizer.ParamGroups.Single().LearningRate = rate * Math.Min(10.0 * (step + 1), steps - step) / steps;
            optimizer.step();
        }

        return [.. weights.SelectMany(ScriptedNetwork.ToArray<float>)];
    }

    private Tensor BatchLoss(Parameter[] weights, Random random)
    {
        long[] scans = [.. Enumerable.Range(0, Scans).Select(_ => random.NextInt64(targets.Count))];
        DrawnCell[] drawn = [.. scans.SelectMany(scan => targets[(int)scan].Draw(Cells, random))];
        Tensor rows = tensor(Array.ConvertAll(drawn, cell => cell.Row));
        Tensor ofCells = cellFeatures.index_select(0, rows).reshape(Scans, Cells, -1);
        Tensor jitter = ScanJitter * Gaussian(random, Scans, scanFeatures.shape[1]);
        Tensor ofScans = scanFeatures.index_select(0, tensor(scans)) + jitter;
        Tensor[] first = weights[0].split([cellFeatures.shape[1], scanFeatures.shape[1]], 1);
        Tensor inner = nn.functional.linear(ofCells, first[0], weights[1]) + nn.functional.linear(ofScans, first[1]).unsqueeze(1);
        Tensor outer = nn.functional.linear(nn.functional.silu(inner), weights[2], weights[3]);
        Tensor output = nn.functional.linear(nn.functional.silu(outer), weights[4], weights[5]).squeeze(2)
            .clamp(-ErrorNetwork.MostLogFactor, ErrorNetwork.MostLogFactor);

        // The miss of the total is what counts. Poisson's deviance of the cells gives each scan far more to learn from.
        Tensor predicted = tensor(Array.ConvertAll(drawn, cell => cell.Baseline), [Scans, Cells]) * output.exp();
        Tensor truth = tensor(Array.ConvertAll(drawn, cell => cell.Truth), [Scans, Cells]);
        Tensor miss = (predicted.sum(1) / truth.sum(1)).log();
        return nn.functional.smooth_l1_loss(miss, zeros_like(miss), beta: 0.2)
            + (SpectrumWeight * (predicted - (truth * output)).sum(1).mean());
    }

    private static Tensor Gaussian(Random random, long rows, long columns) =>
        tensor(Enumerable.Range(0, (int)(rows * columns)).Select(_ => (float)random.Gaussian()).ToArray(), [rows, columns]);
}
