namespace DgecCore.Reconstruction;

internal static class Knob
{
    public static Numerics.Grid<Numerics.Complex32>? Truth { get; set; }
    public static readonly System.Collections.Concurrent.ConcurrentDictionary<string, double> Values = new();

    public static double Get(string name, double fallback) => Values.GetValueOrDefault(name, fallback);
}
