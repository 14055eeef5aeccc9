namespace DgecCore.Reconstruction;

internal static class Knob
{
    public static readonly System.Collections.Concurrent.ConcurrentDictionary<string, double> Values = new();

    public static double Get(string name, double fallback) => Values.GetValueOrDefault(name, fallback);
}
