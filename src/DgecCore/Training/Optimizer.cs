using static TorchSharp.torch;

namespace DgecCore.Training;

/// <summary>
/// Muon (Jordan et al. 2024) for the inner convolutions and Adam for the rest, both with decoupled weight decay.
/// Muon steps along the orthogonalised momentum, and reaches a given loss in far fewer steps. TorchSharp lacks it.
/// </summary>
internal sealed class Optimizer
{
    private const double Momentum = 0.92, SquareMomentum = 0.99, WeightDecay = 0.05;

    // The RMS of a typical Adam step in units of the rate, so that one rate serves both rules.
    private const double StepSize = 0.2;

    private readonly (Tensor Weight, Tensor Mean, Tensor? MeanSquare)[] slots;
    private readonly ScalarType matrixType;

    public Optimizer(IEnumerable<Tensor> parameters, bool bfloat16)
    {
        matrixType = bfloat16 ? ScalarType.BFloat16 : ScalarType.Float32;
        slots = [.. parameters.Select(weight =>
            (weight, zeros_like(weight), IsInnerConvolution(weight) ? null : zeros_like(weight)))];
    }

    /// <summary>The running means, which a checkpoint must keep.</summary>
    public IEnumerable<Tensor> State => slots.SelectMany(slot => new[] { slot.Mean, slot.MeanSquare }).OfType<Tensor>();

    /// <summary>Applies and clears the gradients, clipped to norm 1. Gradients that are not finite are dropped.</summary>
    public void Step(int stepsSoFar, double rate)
    {
        using var noGradients = no_grad();
        Tensor[] gradients = [.. slots.Select(slot => slot.Weight.grad ?? zeros_like(slot.Weight))];
        double norm = stack(gradients.Select(gradient => gradient.norm())).norm().item<float>();
        foreach (((Tensor weight, Tensor mean, Tensor? meanSquare), Tensor gradient) in slots.Zip(gradients))
        {
            if (double.IsFinite(norm))
            {
                gradient.mul_(1 / Math.Max(1, norm));
                mean.mul_(Momentum).add_(gradient, alpha: 1 - Momentum);
                meanSquare?.mul_(SquareMomentum).addcmul_(gradient, gradient, 1 - SquareMomentum);
                Tensor direction = meanSquare is null
                    ? Orthogonalize(gradient.mul_(1 - Momentum).add_(mean, alpha: Momentum))
                    : mean / (meanSquare / (1 - Math.Pow(SquareMomentum, stepsSoFar + 1))).sqrt_().add_(1e-10);
                weight.mul_(weight.Dimensions > 1 ? 1 - (rate * WeightDecay) : 1).add_(direction, alpha: -rate);
            }

            gradient.zero_();
        }
    }

    private static bool IsInnerConvolution(Tensor weight) =>
        weight.Dimensions == 4 && weight.shape[0] >= 16 && weight.shape[3] >= 16;

    // Five Newton-Schulz steps push every singular value towards 1.
    private Tensor Orthogonalize(Tensor update)
    {
        Tensor matrix = update.flatten(1);
        bool tall = matrix.shape[0] > matrix.shape[1];
        Tensor x = ((tall ? matrix.t() : matrix) / (matrix.norm() + 1e-20)).to_type(matrixType);
        for (int step = 0; step < 5; step++)
        {
            Tensor gram = x.mm(x.t());
            x = x.addmm(gram.addmm(gram, gram, beta: -4.775f, alpha: 2.0315f), x, beta: 3.4445f, alpha: 1);
        }

        return (tall ? x.t() : x).to_type(ScalarType.Float32).reshape(update.shape) * (StepSize * Math.Sqrt(matrix.shape.Max()));
    }
}
