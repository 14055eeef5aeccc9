using DgecCore.Denoising;
using DgecCore.Numerics;
using static TorchSharp.torch;

namespace DgecCore.Training;

/// <summary>The loss of one batch of patches.</summary>
internal static class TrainingLoss
{
    // Small, so that predicting the error does not compete with reducing it.
    private const double VarianceWeight = 0.05;

    // Without a floor, patches of empty background would dominate a logarithmic loss. In units of the noise variance.
    private const double ErrorFloor = 0.03;

    /// <summary>The mean log of each patch's squared error, so that all noise levels count alike.</summary>
    public static Tensor Of(ScriptedNetwork network, IReadOnlyList<Example> batch)
    {
        (Tensor images, Tensor? variances) = network.Run([.. batch.Select(example => example.Input)]);
        return Of(network, batch, images, variances);
    }

    /// <summary>The same, given what the network made of the batch.</summary>
    public static Tensor Of(ScriptedNetwork network, IReadOnlyList<Example> batch, Tensor images, Tensor? variances)
    {
        Tensor errors = images - network.Stack([.. batch.Select(example => example.Truth)]);
        Tensor floors = network.Upload([.. batch.Select(Floor)]);
        Tensor loss = (errors.square().flatten(1).mean([1]) + floors).log().mean();
        return variances is null ? loss : loss + (VarianceWeight * OfVariances(network, variances, errors));
    }

    // Noise far above the image's own detail is easy to remove, so it does not raise the floor further.
    private static float Floor(Example example) =>
        (float)(1e-10 + (ErrorFloor * Math.Pow(Math.Min(0.04, example.Input.Sigma.Skip(Haar.Bands - 3).Min()), 2)));

    // v − e·log v is least where v is the mean of e, and makes sums over a band come out right, which D-GEC needs.
    private static Tensor OfVariances(ScriptedNetwork network, Tensor variances, Tensor errors)
    {
        var haar = new Haar((int)errors.shape[1], (int)errors.shape[2]);
        Complex32[] pixels = ScriptedNetwork.ToArray<Complex32>(errors);
        float[] weights = ScriptedNetwork.ToArray<float>(variances), weightedErrors = new float[weights.Length];
        double bandTotal = Enumerable.Range(0, Haar.Bands).Sum(band => Math.Sqrt(haar.SizeOf(band))) * errors.shape[0];
        for (int start = 0; start < weights.Length; start += haar.Length)
        {
            Complex32[] coefficients = haar.Forward(pixels.AsSpan(start, haar.Length));
            for (int band = 0; band < Haar.Bands; band++)
            {
                (int offset, int size) = haar.RangeOf(band).GetOffsetAndLength(haar.Length);
                Span<float> predicted = weights.AsSpan(start + offset, size);
                float sum = System.Numerics.Tensors.TensorPrimitives.Sum(predicted);
                float weight = (float)(Math.Sqrt(size) / bandTotal / sum);
                predicted.Fill(weight);
                for (int i = 0; i < size; i++)
                {
                    weightedErrors[start + offset + i] = weight * Math.Min((float)coefficients[offset + i].Power, 4 * sum);
                }
            }
        }

        Tensor flat = variances.flatten();
        return flat.dot(network.Upload(weights)) - flat.log().dot(network.Upload(weightedErrors));
    }
}
