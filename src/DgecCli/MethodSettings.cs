using System.CommandLine;
using DgecCli.Plumbing;
using DgecCore.Pipeline;
using DgecCore.Reconstruction;

namespace DgecCli;

/// <summary>One option for each setting of the methods. None is needed: they are for experiments.</summary>
internal static class MethodSettings
{
    private const string On = "on";

    public static readonly Option<double> StepSize =
        SharedOptions.Number("--step-size", "PnP-PDS: the weight of the measurements against the denoiser.", 1e-6, 1e6);

    private static readonly Setting[] All =
    [
        Of(
            SharedOptions.Integer("--max-iterations", "The most iterations.", 1, 10_000),
            (dgec, value) => dgec with { MaxIterations = value },
            (pds, value) => pds with { MaxIterations = value },
            (dvdamp, value) => dvdamp with { MaxIterations = value }),
        Of(
            Switch("--restore-measurements", "End by putting back what the denoiser took from the measurements."),
            (dgec, value) => dgec with { RestoreMeasurements = value == On },
            (pds, value) => pds with { RestoreMeasurements = value == On },
            (dvdamp, value) => dvdamp with { RestoreMeasurements = value == On }),
        Of(
            Switch("--noise-pedestal", "With that step, lift dark pixels towards the grey floor of a fully sampled scan."),
            (dgec, value) => dgec with { NoisePedestal = value == On },
            (pds, value) => pds with { NoisePedestal = value == On },
            (dvdamp, value) => dvdamp with { NoisePedestal = value == On }),
        Of(
            SharedOptions.Number(
                "--stop-tolerance", "D-GEC: stop at a change below this share of the predicted error.", 0, 1),
            (dgec, value) => dgec with { StopTolerance = value }),
        Of(
            SharedOptions.Number("--damping", "D-GEC: the weight of each new message; 1 is no damping.", 0.01, 1),
            (dgec, value) => dgec with { Damping = value }),
        Of(
            Switch("--local-variance", "D-GEC: let the variance of the denoiser's message vary within each band."),
            (dgec, value) => dgec with { LocalVariance = value == On }),
        Of(
            Switch("--auto-tune", "D-GEC: re-estimate each stage's input variance by EM."),
            (dgec, value) => dgec with { AutoTune = value == On }),
        Of(
            Switch("--always-probe", "D-GEC: probe a denoiser even if it predicts its own error."),
            (dgec, value) => dgec with { AlwaysProbe = value == On }),
        Of(
            Switch("--probe-each-band", "D-GEC: use one probe a band instead of one for all."),
            (dgec, value) => dgec with { ProbeEachBand = value == On }),
        Of(
            SharedOptions.Integer("--linear-steps", "D-GEC: the most conjugate-gradient steps of a solve.", 1, 10_000),
            (dgec, value) => dgec with { LinearSteps = value }),
        Of(
            SharedOptions.Number(
                "--linear-tolerance", "D-GEC: end a solve at a gain below this share of its error.", 0, 1),
            (dgec, value) => dgec with { LinearTolerance = value }),
        Of(
            SharedOptions.Number(
                "--noise-floor", "D-GEC: the least noise assumed at first, as a share of the prior's.", 0, 1),
            (dgec, value) => dgec with { NoiseFloor = value }),
        Of(
            Switch("--track-noise", "D-GEC: refine an estimated noise level from the residual."),
            (dgec, value) => dgec with { TrackNoise = value == On }),
        Of(
            Switch("--vary-orientation", "D-GEC: flip and turn the denoiser's input between iterations."),
            (dgec, value) => dgec with { VaryOrientation = value == On }),
        Of(
            Switch("--average-iterates", "D-GEC: return an average of the last iterates."),
            (dgec, value) => dgec with { AverageIterates = value == On }),
        Of(StepSize, pds: (pds, value) => pds with { StepSize = value }),
        Of(
            SharedOptions.Number(
                "--sigma", "PnP-PDS: the noise SD told to the denoiser, where 1 is bright tissue.", 1e-6, 10),
            pds: (pds, value) => pds with { Sigma = value }),
    ];

    public static IEnumerable<Option> Options => All.Select(setting => setting.Option);

    public static IEnumerable<Option> UnusedBy(ReconMethod[] methods) =>
        All.Where(setting => !Array.Exists(methods, setting.Affects)).Select(setting => setting.Option);

    /// <summary>Changes the settings that the user gave, and leaves the others.</summary>
    public static ReconOptions Apply(Invocation call, ReconOptions options) =>
        All.Where(setting => call.Has(setting.Option))
            .Aggregate(options, (changed, setting) => setting.Apply(call, changed));

    // Its default depends on the preset, so help shows none.
    private static Option<string> Switch(string name, string description)
    {
        Option<string> option = SharedOptions.Choice(name, description, On, "off");
        option.DefaultValueFactory = null;
        return option;
    }

    private static Setting Of<T>(
        Option<T> option,
        Func<DgecOptions, T, DgecOptions>? dgec = null,
        Func<PnpPdsOptions, T, PnpPdsOptions>? pds = null,
        Func<DvdampOptions, T, DvdampOptions>? dvdamp = null) => new(
            option,
            method => (method == ReconMethod.Dgec && dgec is not null)
                || (method == ReconMethod.PnpPds && pds is not null)
                || (method == ReconMethod.Dvdamp && dvdamp is not null),
            (call, options) => options with
            {
                Dgec = dgec?.Invoke(options.Dgec, call.Get(option)) ?? options.Dgec,
                PnpPds = pds?.Invoke(options.PnpPds, call.Get(option)) ?? options.PnpPds,
                Dvdamp = dvdamp?.Invoke(options.Dvdamp, call.Get(option)) ?? options.Dvdamp,
            });

    private sealed record Setting(
        Option Option, Predicate<ReconMethod> Affects, Func<Invocation, ReconOptions, ReconOptions> Apply);
}
