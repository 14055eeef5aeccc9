using System.CommandLine;

var root = new RootCommand("Reconstructs undersampled Cartesian MRI with D-GEC.");
return root.Parse(args).Invoke();
