"""Writes ISMRMRD files record by record, from the format's description."""
import h5py
import numpy as np

NOISE, CALIBRATION, BOTH, REVERSED, NAVIGATOR, COMPRESSED = (1 << (flag - 1) for flag in (19, 20, 21, 22, 23, 53))
COUNTERS = "kspace_encode_step_1 kspace_encode_step_2 average slice contrast phase repetition set segment".split()
SIZES = "number_of_samples active_channels discard_pre discard_post center_sample encoding_space_ref".split()
HEAD = [("version", "u2"), ("flags", "u8"), *[(name, "u2") for name in SIZES], ("sample_time_us", "f4"),
        ("position", "f4", 3), ("idx", [*[(name, "u2") for name in COUNTERS], ("user", "u2", 8)])]
RECORD = np.dtype([("head", HEAD), ("traj", h5py.vlen_dtype("f4")), ("data", h5py.vlen_dtype("f4"))])


def line(samples, y=0, z=0, **fields):
    record = np.zeros((), RECORD)
    fields = dict(dict(active_channels=len(samples), number_of_samples=samples.shape[1], sample_time_us=2,
                       center_sample=samples.shape[1] // 2, kspace_encode_step_1=y, kspace_encode_step_2=z), **fields)
    for name, value in fields.items():
        (record["head"]["idx"] if name in COUNTERS else record["head"])[name] = value
    return record["head"], np.zeros(0, "f4"), np.ascontiguousarray(samples, "c8").view("f4").ravel()


def space(name, size, field):
    xyz = "<x>%g</x><y>%g</y><z>%g</z>"
    return f"<{name}><matrixSize>{xyz % size}</matrixSize><fieldOfView_mm>{xyz % field}</fieldOfView_mm></{name}>"


def mrd(name, acquisitions, encoded=(48, 30, 1), recon=(24, 30, 1), field=None, centre=None, trajectory="cartesian",
        group="dataset"):
    """Voxels are 1×2×3 mm, unless the encoded field of view is given."""
    limits = "".join(f"<kspace_encoding_step_{axis + 1}><center>{at}</center></kspace_encoding_step_{axis + 1}>"
                     for axis, at in enumerate(centre or (encoded[1] // 2, encoded[2] // 2)))
    extent = lambda size: (size[0], 2 * size[1], 3 * size[2])
    xml = ('<?xml version="1.0"?><ismrmrdHeader xmlns="http://www.ismrm.org/ISMRMRD"><subjectInformation><patientName>'
           "PRIVATE</patientName></subjectInformation><encoding>"
           + space("encodedSpace", encoded, field or extent(encoded))
           + space("reconSpace", recon, extent(recon)) + f"<encodingLimits>{limits}</encodingLimits>"
           f"<trajectory>{trajectory}</trajectory></encoding></ismrmrdHeader>")
    with h5py.File(name, "a") as file:
        file.create_dataset(group + "/xml", data=[xml], dtype=h5py.string_dtype("ascii"))
        data = file.create_dataset(group + "/data", (len(acquisitions),), RECORD, chunks=(1,), maxshape=(None,))
        data[:] = np.array(acquisitions, RECORD)
    return name
