using System.CommandLine;
using DgecCli;
using DgecCli.Plumbing;

var root = new RootCommand("Reconstructs undersampled Cartesian MRI with nothing to tune, and estimates its own error.");

root.Add(TrainCommand.Create());
return CommandRunner.Run(root, args);
