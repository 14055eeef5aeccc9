using System.Globalization;

namespace DgecCore.Formats;

/// <summary>The counters that tell one image from another, slowest first.</summary>
internal readonly record struct ImageKey(ushort Repetition, ushort Set, ushort Phase, ushort Contrast, ushort Slice)
{
    public (ushort, ushort, ushort, ushort, ushort) Order => (Repetition, Set, Phase, Contrast, Slice);
}

/// <summary>The header of one ISMRMRD readout.</summary>
/// <param name="Record">Its place in the file.</param>
/// <param name="Center">The sample at frequency zero, counting discarded samples.</param>
/// <param name="DwellTime">Microseconds from one sample to the next, or 0.</param>
internal sealed record Acquisition(
    int Record, ulong Flags, ushort Samples, ushort Coils, ushort DiscardBefore, ushort DiscardAfter, ushort Center,
    ushort Encoding, float DwellTime, ushort Line, ushort Partition, ImageKey Image)
{
    public bool IsNoise => Has(19);

    public bool IsCalibrationOnly => Has(20) && !Has(21) && !IsNoise && !IsAuxiliary;

    public bool IsCalibration => (Has(20) || Has(21)) && !IsNoise && !IsAuxiliary;

    public bool IsReversed => Has(22);

    /// <summary>
    /// Navigators, phase correction, feedback, dummy scans, surface coil correction and phase stabilisation.
    /// </summary>
    public bool IsAuxiliary => Has(23) || Has(24) || Has(26) || Has(27) || Has(28) || Has(29) || Has(30) || Has(31);

    public bool IsCompressed => Has(53) || Has(54) || Has(55) || Has(56);

    public bool IsImaging => !IsNoise && !IsAuxiliary && !IsCalibrationOnly;

    public int KeptSamples => Math.Max(0, Samples - DiscardBefore - DiscardAfter);

    /// <summary>Binds a record's head by the names of its members.</summary>
    public static Acquisition From(int record, Dictionary<string, object> head)
    {
        var counters = (Dictionary<string, object>)head["idx"];
        return new(
            record, Convert.ToUInt64(head["flags"], CultureInfo.InvariantCulture), Field(head, "number_of_samples"),
            Field(head, "active_channels"), Field(head, "discard_pre"), Field(head, "discard_post"),
            Field(head, "center_sample"), Field(head, "encoding_space_ref"),
            Convert.ToSingle(head.GetValueOrDefault("sample_time_us"), CultureInfo.InvariantCulture),
            Field(counters, "kspace_encode_step_1"), Field(counters, "kspace_encode_step_2"),
            new(Field(counters, "repetition"), Field(counters, "set"), Field(counters, "phase"),
                Field(counters, "contrast"), Field(counters, "slice")));

        static ushort Field(Dictionary<string, object> members, string name) =>
            Convert.ToUInt16(members.GetValueOrDefault(name), CultureInfo.InvariantCulture);
    }

    /// <summary>The frequency of a sample. Writers that leave the centre unset mean the middle.</summary>
    public int Frequency(int sample)
    {
        int forward = sample - (Center == 0 ? Samples / 2 : Center);
        return IsReversed ? -1 - forward : forward;
    }

    /// <summary>ISMRMRD numbers its flags from 1.</summary>
    private bool Has(int flag) => ((Flags >> (flag - 1)) & 1) != 0;
}
