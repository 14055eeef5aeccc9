using System.Runtime.InteropServices;
using TorchSharp;

namespace DgecCore.Numerics;

/// <summary>libtorch's FFT, for machines without FFTW.</summary>
internal sealed unsafe class TorchFftBackend : FftBackend
{
    public override string Name => "libtorch";

    public override string Note =>
        "FFTW was not found, so libtorch's slower FFT is used. To get FFTW, install libfftw3-single3 (Debian, Ubuntu) "
        + "or fftw-libs-single (Fedora, RHEL).";

    protected override RowTransform CreatePlan(int length, FftDirection direction)
    {
        TorchRuntime.Load();
        return new Plan1D(length, direction);
    }

    private sealed class Plan1D(int length, FftDirection direction) : RowTransform
    {
        public override void Execute(Complex32* input, Complex32* output)
        {
            TorchRuntime.UseThreads(1);
            using torch.Tensor rows = torch.empty([BlockRows, length], torch.complex64);
            MemoryMarshal.AsBytes(new Span<Complex32>(input, BlockRows * length)).CopyTo(rows.bytes);
            using torch.Tensor transformed = direction == FftDirection.Forward
                ? torch.fft.fft_(rows, norm: FFTNormType.Backward)
                : torch.fft.ifft(rows, norm: FFTNormType.Forward);
            transformed.bytes.CopyTo(MemoryMarshal.AsBytes(new Span<Complex32>(output, BlockRows * length)));
        }
    }
}
