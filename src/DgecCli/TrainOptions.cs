using System.CommandLine;
using System.Globalization;
using DgecCli.Plumbing;
using DgecCore;
using DgecCore.Denoising;
using DgecCore.Training;

namespace DgecCli;

/// <summary>The options of `dgec train` that decide what is learned.</summary>
internal static class TrainOptions
{
    private static readonly TrainingOptions Defaults = new();

    private static readonly Option<string> Network = SharedOptions.Choice(
        "--network", "unet is the shipped model's. dncnn is the paper's blind network; dncnn-bands is told each band's SD.",
        "unet", "dncnn", "dncnn-bands");

    private static readonly Option<int> Width =
        SharedOptions.Integer(
            "--width", "Channels of the first layer. The default is 48 for unet and 64 for the others.", 3, 256);

    private static readonly Option<string> Noise = new("--noise-range")
    {
        Description = "Train on Gaussian noise whose SDs are uniform in this range, such as 20-50, where 255 is bright tissue.",
        HelpName = "LOW-HIGH",
    };

    private static readonly Option<int> Steps =
        SharedOptions.Integer("--steps", "How many batches to learn from.", 1, int.MaxValue, Defaults.Steps);

    private static readonly Option<double> Minutes =
        SharedOptions.Number(
            "--minutes", "A time budget. If the steps would take longer, the schedule is squeezed to fit.", 0.001, 1e6);

    private static readonly Option<double> Stage1 = SharedOptions.Number(
        "--stage1-share",
        $"The part of the run with Gaussian noise alone, before D-GEC's own errors join. The default is {Defaults.Stage1Share}, "
        + "or 1 for the DnCNNs and with --noise-range.",
        0,
        1);

    private static readonly Option<int> Batch =
        SharedOptions.Integer("--batch-size", "Patches of 64×64 in a step.", 1, 1024, Defaults.BatchSize);

    private static readonly Option<double> Rate =
        SharedOptions.Number("--learning-rate", "The peak rate.", 1e-7, 0.1, Defaults.LearningRate);

    private static readonly Option<bool> Unroll = new("--unroll")
    {
        Description = "In stage 2, train through D-GEC's last three iterations, so that fewer iterations give more. It is for fine-tuning.",
    };

    public static Option[] All => [Network, Width, Noise, Steps, Minutes, Stage1, Unroll, Batch, Rate, SharedOptions.Seed];

    public static TrainingOptions Read(Invocation call)
    {
        NetworkKind network =
            Enum.Parse<NetworkKind>(call.Get(Network).Replace("-", "", StringComparison.Ordinal), ignoreCase: true);
        if (call.Get(Unroll) && network != NetworkKind.Unet)
        {
            throw new BadInputException("--unroll needs a network that predicts its own error. Use --network unet, or leave it out.");
        }

        return new()
        {
            Network = network,
            Width = call.Has(Width) ? call.Get(Width) : null,
            NoiseRange = call.Has(Noise) ? ParseRange(call.Get(Noise)) : null,
            Steps = call.Get(Steps),
            Budget = call.Has(Minutes) ? TimeSpan.FromMinutes(call.Get(Minutes)) : null,
            Stage1Share = call.Has(Stage1) ? call.Get(Stage1)
                : network != NetworkKind.Unet || call.Has(Noise) ? 1
                : Defaults.Stage1Share,
            BatchSize = call.Get(Batch),
            LearningRate = call.Get(Rate),
            Seed = call.Get(SharedOptions.Seed),
            Unrolls = call.Get(Unroll),
        };
    }

    private static NoiseRange ParseRange(string text) =>
        text.Split('-', ',', ':') is [string first, string second]
        && double.TryParse(first, NumberStyles.Float, CultureInfo.InvariantCulture, out double low)
        && double.TryParse(second, NumberStyles.Float, CultureInfo.InvariantCulture, out double high)
        && low <= high && high is > 0 and <= 10_000
            ? NoiseRange.FromEightBit(low, high)
            : throw new BadInputException($"--noise-range takes two rising SDs up to 10000, such as 20-50, not '{text}'.");
}
