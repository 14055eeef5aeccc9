using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DgecCore.Numerics;

/// <summary>A single-precision complex number, laid out as in FFTW and NumPy's complex64.</summary>
[StructLayout(LayoutKind.Sequential)]
public readonly record struct Complex32(float Real, float Imaginary)
{
    public static Complex32 One => new(1, 0);

    /// <summary>|z|², in double precision so that it neither overflows nor underflows.</summary>
    public double Power
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ((double)Real * Real) + ((double)Imaginary * Imaginary);
    }

    public float Magnitude => (float)Math.Sqrt(Power);

    public bool IsZero => Real == 0 && Imaginary == 0;

    public bool IsFinite => float.IsFinite(Real) && float.IsFinite(Imaginary);

    public Complex32 Conjugate() => new(Real, -Imaginary);

    public static Complex32 FromPolar(float magnitude, float phase)
    {
        (float sine, float cosine) = MathF.SinCos(phase);
        return new(magnitude * cosine, magnitude * sine);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex32 operator +(Complex32 a, Complex32 b) => new(a.Real + b.Real, a.Imaginary + b.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex32 operator -(Complex32 a, Complex32 b) => new(a.Real - b.Real, a.Imaginary - b.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex32 operator *(Complex32 a, float b) => new(a.Real * b, a.Imaginary * b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex32 operator *(Complex32 a, Complex32 b) =>
        new((a.Real * b.Real) - (a.Imaginary * b.Imaginary), (a.Real * b.Imaginary) + (a.Imaginary * b.Real));

    public static implicit operator Complex(Complex32 z) => new(z.Real, z.Imaginary);

    public static explicit operator Complex32(Complex z) => new((float)z.Real, (float)z.Imaginary);

    public override string ToString() => FormattableString.Invariant($"({Real}, {Imaginary})");
}
