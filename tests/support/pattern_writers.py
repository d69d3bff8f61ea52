"""A known field written in each format, at 900 MHz. Where a format holds several, one at 1800 MHz is 3 dB weaker."""

import numpy as np

VOLTS = (376.730313 / (2 * np.pi)) ** 0.5
"""r·E of unit gain at 1 W."""

BLOCKS = ((900e6, 1.0), (1800e6, 0.5**0.5))

ADF = "REVNUM:,TIA/EIA-804-B\nGUNITS:,DBD/DBR\nMDGAIN:,8\nPATFRE:,900\n{}ENDFIL:,EOF\n".format(
    "".join(
        f"PATCUT:,{plane}\nPOLARI:,{polarisation}\nNUPOIN:,360\n"
        + "".join(f"{angle},{-min(30, abs(angle - peak) / 2) - loss:.2f},\n" for angle in range(-180, 180))
        for plane, peak in (("H", 20), ("V", -6))
        for polarisation, loss in (("V/H", 20), ("V/V", 0))
    )
)
ANT = "".join(f"{-min(30, abs(angle - peak) / 2):.2f}\n" for peak in (20, 96) for angle in range(360))


def _samples(field, thetas, phis, theta_fastest=True):
    pairs = [(t, p) for p in phis for t in thetas] if theta_fastest else [(t, p) for t in thetas for p in phis]
    return zip(*np.transpose(pairs), *field(*np.radians(pairs).T), strict=True)


def _db(*parts):
    return 10 * np.log10(sum(abs(part) ** 2 for part in parts) + 1e-30)


def _deg(part):
    return np.angle(part, deg=True)


def _row(*numbers, separator="  "):
    return separator.join(f"{number:.6e}" for number in numbers)


def _pairs(scale, *parts):
    return [each for part in parts for each in ((scale * part).real, (scale * part).imag)]


def cst_text(field, thetas, phis):
    yield (
        "Theta [deg.]  Phi   [deg.]  Abs(Grlz)[dBi   ]   Abs(Theta)[dBi   ]  Phase(Theta)[deg.]  "
        "Abs(Phi  )[dBi   ]  Phase(Phi  )[deg.]  Ax.Ratio[dB    ]"
    )
    yield "-" * 150
    for t, p, a, b in _samples(field, thetas, phis):
        yield _row(t, p, _db(a, b), _db(a), _deg(a) % 360, _db(b), _deg(b) % 360, 40)


def cst_ffs(field, thetas, phis):
    yield from ("// CST Farfield Source File", "", "// Version:", "3.0", "// Data Type", "Farfield", "// #Frequencies")
    yield from ("2", "// Position", "0 0 0", "// zAxis", "0 0 1", "// xAxis", "1 0 0")
    yield "// Radiated/Accepted/Stimulated Power , Frequency"
    for hertz, _ in BLOCKS:
        yield from ("0.4", "0.45", "0.5", f"{hertz:e}", "")
    for _, scale in BLOCKS:
        yield from ("// >> Total #phi samples, total #theta samples", f"{len(phis)} {len(thetas)}", "")
        yield "// >> Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), Im(E_Phi):"
        yield from (_row(p, t, *_pairs(scale * VOLTS * 0.5**0.5, a, b)) for t, p, a, b in _samples(field, thetas, phis))


def hfss_ffd(field, thetas, phis):
    yield from (f"{angles[0]} {angles[-1]} {len(angles)}" for angles in (thetas, phis))
    yield "Frequencies 2"
    for hertz, scale in BLOCKS:
        yield f"Frequency {hertz:e}"
        yield from (_row(*_pairs(scale * VOLTS, a, b)) for _, _, a, b in _samples(field, thetas, phis, False))


def hfss_csv(field, thetas, phis):
    parts = (f'"{part}(rE{name}) [mV]"' for name in ("Theta", "Phi") for part in ("re", "im"))
    yield ",".join(['"Freq [GHz]"', '"Phi [deg]"', '"Theta [deg]"', *parts, '"dB(GainTotal) []"'])
    for hertz, scale in BLOCKS:
        for t, p, a, b in _samples(field, thetas, phis, False):
            yield _row(hertz / 1e9, p, t, *_pairs(77, a, b), _db(scale * a, scale * b), separator=",")


def feko_ffe(field, thetas, phis):
    yield from ("##File Type: Far field", "##File Format: 7", "** exported", "")
    for hertz, scale in BLOCKS:
        yield from ("#Request Name: FarField1", f"#Frequency:   {hertz:.8E}", "#Coordinate System: Spherical")
        yield from (f"#No. of Theta Samples: {len(thetas)}", f"#No. of Phi Samples: {len(phis)}", "#Result Type: Gain")
        names = "Theta Phi Re(Etheta) Im(Etheta) Re(Ephi) Im(Ephi) Gain(Theta) Gain(Phi) Gain(Total)"
        yield "#" + "".join(f'   "{name}"' for name in names.split())
        for t, p, a, b in _samples(field, thetas, phis):
            yield _row(t, p, *_pairs(0.3, a, b), _db(scale * a), _db(scale * b), _db(scale * a, scale * b))


def remcom_uan(field, thetas, phis):
    yield from ("begin_<parameters> ", "format free")
    for name, angles in (("phi", phis), ("theta", thetas)):
        yield from (f"{name}_min {angles[0]}", f"{name}_max {angles[-1]}", f"{name}_inc {angles[1] - angles[0]}")
    yield from ("complex", "mag_phase", "pattern gain", "magnitude dB", "maximum_gain 0", "phase degrees")
    yield from ("direction degrees", "polarization theta_phi", "NetInputPower nan", "end_<parameters>")
    yield from (_row(t, p, _db(a), _db(b), _deg(a), _deg(b)) for t, p, a, b in _samples(field, thetas, phis, False))


def grasp_cut(field, thetas, phis, components=2):
    for phi in phis:
        yield from (
            "Field data in cuts 1 2",
            f"{_row(thetas[0], thetas[1] - thetas[0])} {len(thetas)} {phi} {components} 1 2",
        )
        for _, _, a, b in _samples(field, thetas, [phi]):
            cosine, sine = np.cos(np.radians(phi)), np.sin(np.radians(phi))
            co, cross = a * cosine - b * sine, a * sine + b * cosine
            kinds = {1: (a, b), 2: ((co + 1j * cross) / 2**0.5, (co - 1j * cross) / 2**0.5), 3: (co, cross)}
            yield _row(*_pairs(1, *kinds[components]))


def nec(field, thetas, phis):
    yield "|  NUMERICAL ELECTROMAGNETICS CODE (nec2c) |"
    for hertz, scale in BLOCKS:
        yield from (f"FREQUENCY : {hertz / 1e6:.4E} MHz", "---------- RADIATION PATTERNS -----------", "")
        yield from (" ---- ANGLES -----     ----- POWER GAINS -----", "  THETA      PHI       MAJOR", " DEGREES")
        for t, p, a, b in _samples(field, thetas, phis):
            sense = "LEFT" if t else ""
            sizes = f"{7 * abs(a):.6E} {_deg(a):9.4f} {7 * abs(b):.6E} {_deg(b):9.4f}"
            yield f"{t:8.2f}{p:10.2f} -999.99 -999.99 {_db(scale * a, scale * b):9.5f} 0.5 3.0 {sense} {sizes}"
    yield "  TOTAL RUN TIME: 0 msec"


def csv(field, thetas, phis):
    yield "Theta (deg),Phi (deg),Gain (dBi)"
    yield from (f"{t:g},{p:g},{_db(a, b):.5f}" for t, p, a, b in _samples(field, thetas, phis))


def chamber_matrix(field, thetas, phis):
    yield from ("Frequency=900(MHz),,,", ",,,")
    yield f"Phi,E Total. dB={np.radians(thetas[0]):.10f}," + ",".join(map(str, thetas[1:]))
    yield from (_row(p, *(_db(a, b) for _, _, a, b in _samples(field, thetas, [p])), separator=",") for p in phis)


def hfss_traces(field, thetas, phis):
    yield ",".join(['"Theta [deg]"', *(f"\"dB(DirTotal) [] - Freq='0.9GHz' Phi='{p}deg'\"" for p in phis)])
    yield from (_row(t, *(_db(a, b) for _, _, a, b in _samples(field, [t], phis)), separator=",") for t in thetas)


def savetxt(field, thetas, phis):
    yield "# zenith_deg azimuth_deg gain_dbi"
    yield from (_row(t, p, _db(a, b), separator=" ") for t, p, a, b in _samples(field, thetas, phis))


def chamber_blocks(field, thetas, phis, titles=("Horizontal", "Vertical", "Total")):
    for title in titles:
        yield f"{title},Frequency  (MHz)"
        for hertz, scale in BLOCKS:
            yield f",{hertz / 1e6:g},Phi Angle  (°)," + ",".join(map(str, phis))
            yield ",,Theta Angle  (°)" + ",Gain  (dBi)" * len(phis)
            for t in thetas:
                parts = [
                    {"Horizontal": [b], "Vertical": [a]}.get(title, [a, b]) for *_, a, b in _samples(field, [t], phis)
                ]
                yield ",," + _row(t, *(_db(*scale * np.array(each)) for each in parts), separator=",")


WITH_PHASE = (cst_text, cst_ffs, hfss_ffd, hfss_csv, feko_ffe, remcom_uan, grasp_cut, nec)
WRITERS = (*WITH_PHASE, csv, chamber_matrix, hfss_traces, savetxt, chamber_blocks)


def written(writer, field, thetas=range(0, 181, 15), phis=range(0, 360, 15), **more):
    return "".join(f"{line}\n" for line in writer(field, thetas, phis, **more))


def atoll_cell(azimuth, tilt, step=2):
    """A beam of 66° by 10°, `azimuth` clockwise of boresight and `tilt` down, and a cross-polar cut."""

    def cut(plane, centre, width):
        angles = np.arange(0, 360, step)
        loss = np.minimum(12 * (((angles - centre + 180) % 360 - 180) / width) ** 2, 30)
        return f"{plane} 0 {len(angles)} " + " ".join(f"{a} {value:.2f}" for a, value in zip(angles, loss, strict=True))

    return f"2 {cut(0, azimuth, 66)} {cut(1, tilt, 10)} 1 {cut(0, 90, 20)}"


ATOLL = "".join(
    "\t".join(map(str, row)) + "\n"
    for row in [
        ("Name", "Gain (dBi)", "Manufacturer", "Comments", "Pattern", "Pattern Electrical Tilt (°)", "FREQUENCY"),
        ("Süd 2°", 17.5, "", "", atoll_cell(20, 2), 2, 1800),
        ("low band", 15.25, "Example", "port 1", atoll_cell(0, 8), 8, 900),
        ("Süd 6°", 17.1, "", "", atoll_cell(20, 6), 6, 1800),
    ]
)
