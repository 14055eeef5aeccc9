using System.CommandLine;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using DgecCli.Plumbing;
using DgecCore;
using DgecCore.Denoising;
using DgecCore.Formats;
using DgecCore.Numerics;
using DgecCore.Platform;
using DgecCore.Training;

namespace DgecCli;

internal static class TrainCommand
{
    private const int Validations = 20;
    private static readonly TimeSpan CheckpointInterval = TimeSpan.FromMinutes(1);

    private static readonly Argument<string[]> Images = new("IMAGES")
    {
        Description = "HDF5 stacks (/images), native scans with a reference, PNG files, or folders of these.",
        Arity = ArgumentArity.OneOrMore,
    };

    private static readonly Option<string> Out = SharedOptions.Out("MODEL", "The TorchScript file to write.");

    private static readonly Option<string[]> Validation = new("--validation")
    {
        Description = "Images to score on and not to train on. The default holds back the last twentieth of IMAGES.",
        HelpName = "IMAGES",
    };

    private static readonly Option<string[]> Init = new("--init")
    {
        Description = "Start from the weights of this model, written by dgec train for the same network. Repeat it to start from a mean.",
        HelpName = "MODEL",
    };

    private static readonly Option<double> KeepInit = SharedOptions.Number(
        "--keep-init", "Average the result with the --init model, which gets this share. It limits what fine-tuning forgets.", 0, 1);

    public static Command Create()
    {
        var command = new Command("train", "Train a denoiser and write it as TorchScript. Run it again to resume.")
        {
            Images, Out, Validation, Init, KeepInit,
        };
        Option[] shared =
            [SharedOptions.Device, SharedOptions.Threads, SharedOptions.Json, SharedOptions.Quiet, SharedOptions.Overwrite];
        Array.ForEach([.. TrainOptions.All, .. shared], command.Add);
        return command.Runs(Run);
    }

    private static ExitCode Run(Invocation call)
    {
        string model = call.Get(Out), checkpoint = model + ".checkpoint";
        TrainingOptions options = TrainOptions.Read(call);
        if (Directory.Exists(model) || (File.Exists(model) && !call.Get(SharedOptions.Overwrite)))
        {
            throw new BadInputException($"{model} exists. Give --out another file name, or add --overwrite to replace a model.");
        }

        if (call.Has(KeepInit) && !call.Has(Init))
        {
            throw new BadInputException("--keep-init has no model to keep. Add --init MODEL, or leave it out.");
        }

        (ImageAugmenter training, ImageAugmenter heldBack) = ReadImages(call);
        var validation = new ValidationSet(heldBack, options);
        using var trainer = new Trainer(
            training, options, Enum.Parse<DeviceChoice>(call.Get(SharedOptions.Device), ignoreCase: true),
            call.Get(SharedOptions.Threads));
        if (trainer.Note is { } note)
        {
            call.Terminal.Note(note);
        }

        // A checkpoint holds all that a run needs of its start, unless that is to be kept.
        if (call.Has(Init) && (call.Has(KeepInit) || !File.Exists(checkpoint)))
        {
            Initialize(trainer, call.Get(Init));
        }

        byte[]? first = call.Has(KeepInit) ? trainer.Export() : null;
        Resume(call, trainer, checkpoint);
        Train(call, trainer, validation, checkpoint);
        if (first is not null)
        {
            trainer.TakeWeights(first, call.Get(KeepInit));
        }

        ValidationScores scores = validation.Score(trainer.Denoiser, call.Cancellation);
        AtomicFile.Write(model, stream => stream.Write(trainer.Export()));
        File.Delete(checkpoint);
        call.Terminal.EndProgress();
        Console.WriteLine(call.Get(SharedOptions.Json)
            ? new JsonObject
            {
                ["model"] = model,
                ["steps"] = trainer.StepsDone,
                ["seconds"] = trainer.Elapsed.TotalSeconds,
                ["validation"] = new JsonObject { ["denoising_gain"] = scores.DenoisingGain, ["psnr"] = scores.Psnr },
            }.ToString()
            : $"{model}: {trainer.StepsDone} steps in {Terminal.Duration(trainer.Elapsed)}; {scores}");
        return ExitCode.Done;
    }

    private static void Train(Invocation call, Trainer trainer, ValidationSet validation, string checkpoint)
    {
        // Saving at once finds an unwritable folder before any time is spent.
        AtomicFile.Write(checkpoint, trainer.SaveCheckpoint);
        var sinceCheckpoint = Stopwatch.StartNew();
        while (trainer.Progress < 1)
        {
            int period = (int)(trainer.Progress * Validations);
            trainer.Step();
            call.Terminal.Progress(trainer.Progress, $"stage {trainer.Stage}, step {trainer.StepsDone}");
            bool stopping = call.Cancellation.IsCancellationRequested;
            if (stopping || sinceCheckpoint.Elapsed > CheckpointInterval)
            {
                AtomicFile.Write(checkpoint, trainer.SaveCheckpoint);
                if (stopping)
                {
                    call.Terminal.Note($"Saved {checkpoint}. Run the same command again to resume.");
                    call.Cancellation.ThrowIfCancellationRequested();
                }

                sinceCheckpoint.Restart();
            }

            // A run of a few steps would spend most of its time on scores.
            if ((int)(trainer.Progress * Validations) > period && trainer.Progress < 1 && trainer.Elapsed.TotalSeconds > 30)
            {
                call.Terminal.Status($"stage {trainer.Stage}, step {trainer.StepsDone}, {Terminal.Duration(trainer.Elapsed)}: "
                    + validation.Score(trainer.Denoiser, CancellationToken.None));
            }
        }
    }

    private static void Initialize(Trainer trainer, string[] models)
    {
        foreach ((int index, string model) in models.Index())
        {
            StartFrom(model, "Give --init a model of the same --network and --width.", () =>
                trainer.TakeWeights(File.ReadAllBytes(model), share: 1.0 / (index + 1)));
        }
    }

    private static void Resume(Invocation call, Trainer trainer, string checkpoint)
    {
        if (File.Exists(checkpoint))
        {
            StartFrom(checkpoint, "Repeat its options to resume, or delete it to start again.", () =>
            {
                using FileStream saved = File.OpenRead(checkpoint);
                trainer.LoadCheckpoint(saved);
            });
            call.Terminal.Note($"Resuming {checkpoint} at step {trainer.StepsDone}.");
        }
    }

    private static void StartFrom(string file, string remedy, Action load)
    {
        try
        {
            load();
        }
        catch (Exception error) when (error is InvalidDataException or IOException or ExternalException)
        {
            throw new BadInputException($"{file}: cannot start from it: {error.Message.Split('\n')[0].TrimEnd('.')}. {remedy}", error);
        }
    }

    private static (ImageAugmenter Training, ImageAugmenter Validation) ReadImages(Invocation call)
    {
        static Grid<Complex32>[] Read(string[] paths)
        {
            Grid<Complex32>[] images = [.. paths.SelectMany(ImageFiles.ReadSeries).SelectMany(series => series.Images)
                .Where(image => !Array.TrueForAll(image.Values, value => value.IsZero))];
            return images.Length > 0
                ? images
                : throw new BadInputException(
                    $"{string.Join(", ", paths)}: every image is zero. Give images that show something.");
        }

        Grid<Complex32>[] images = Read(call.Get(Images));
        if (call.Has(Validation))
        {
            return (new(images), new(Read(call.Get(Validation))));
        }

        if (images.Length == 1)
        {
            call.Terminal.Warn("There is only one image, so validation scores are on the training image. Add --validation.");
        }

        int heldBack = (images.Length + 19) / 20;
        return (new(images.Take(Math.Max(1, images.Length - heldBack))), new(images[^heldBack..]));
    }
}
