using System.CommandLine;
using DgecCli.Plumbing;

var root = new RootCommand("Reconstructs undersampled Cartesian MRI with nothing to tune, and estimates its own error.");

return CommandRunner.Run(root, args);
