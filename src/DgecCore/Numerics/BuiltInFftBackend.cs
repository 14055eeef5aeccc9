namespace DgecCore.Numerics;

/// <summary>
/// Rows by way of <see cref="StripTransform"/>, for machines without FFTW. libtorch's FFT would serve, but each call to it costs
/// more than the few rows that it is given.
/// </summary>
internal class BuiltInFftBackend : FftBackend
{
    public override string Name => "built-in";

    protected override RowTransform CreatePlan(int length, FftDirection direction) =>
        new Turned(StripTransform.Plan(length, direction), length);

    private sealed unsafe class Turned(StripTransform transform, int length) : RowTransform
    {
        public override void Execute(Complex32* input, Complex32* output)
        {
            Span<Complex32> first = new(input, BlockRows * length), second = new(output, BlockRows * length);
            Kernels.Transpose(first, length, second, BlockRows, BlockRows, length);
            transform.Execute(output, input);
            Kernels.Transpose(first, BlockRows, second, length, length, BlockRows);
        }
    }
}
