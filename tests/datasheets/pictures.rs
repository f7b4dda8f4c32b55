//! What the panel shows: its picture, its PNG, and the RMS voltages of a passive panel.

use lcdcosim::{Picture, UNKNOWN_COLOUR};

use crate::bench::{Bench, Models};
use crate::send::{Stn, TFT_ROWS, drawn, random_codes, random_dots};

/// The width, height and RGB bytes of the picture's PNG.
fn decoded(picture: &Picture) -> (usize, usize, Vec<u8>) {
    let file = std::io::Cursor::new(picture.png().unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let info = reader.next_frame(&mut bytes).unwrap();
    assert_eq!((info.color_type, info.bit_depth), (png::ColorType::Rgb, png::BitDepth::Eight));
    (info.width as usize, info.height as usize, bytes)
}

/// A panel of two TP6410s that has stored `picture` and then shown it for a frame.
fn showing(stn: Stn, pins: &str, picture: &[Vec<bool>]) -> Models {
    let mut models = Models::row("tp6410", 2);
    stn.power_up(&mut models);
    models.run(pins);
    stn.frame(&mut models, picture, &mut |_, _| {});
    stn.frame(&mut models, &[], &mut |_, _| {});
    assert_eq!(models.violations, []);
    models
}

#[test]
fn a_tft_panel_shows_the_lines_that_were_sent() {
    for row in &TFT_ROWS {
        for forward in [true, false] {
            let mut models = Models::row(row.chip, row.chips);
            let lines = [1, 2, 3].map(|seed| random_codes(seed, row.pixels));
            lines.iter().for_each(|codes| row.send(&mut models, forward, codes));
            assert_eq!(models.violations, [], "{}", row.chip);

            let picture = models.panel.picture();
            for (y, codes) in lines.iter().enumerate() {
                let shown = (0..row.pixels).flat_map(|x| picture.codes(x, y).unwrap());
                assert_eq!(&shown.collect::<Vec<_>>(), codes, "{} {}", row.chip, row.straps);
            }
            let bytes = lines.concat().iter().map(|code| 4 * code + code / 16).collect();
            assert_eq!(decoded(picture), (row.pixels, 3, bytes), "{} {}", row.chip, row.straps);
        }
    }
}

#[test]
fn pixels_never_written_are_marked_and_an_empty_picture_is_refused() {
    let mut models = Models::after("jbt6l77", "start=1 clock start=0 d=0x3ffff clock");
    assert!(models.panel.picture().png().is_err());
    models.run("load=1 clock");
    let (_, _, bytes) = decoded(models.panel.picture());
    assert_eq!(bytes[..3], [255; 3]);
    assert_eq!(bytes[6..9], UNKNOWN_COLOUR);
}

#[test]
fn a_passive_panel_shows_the_frame_that_was_sent() {
    let picture = random_dots(7, 320, 240);
    let bytes: Vec<_> = picture.concat().iter().flat_map(|&lit| [255 * u8::from(lit); 3]).collect();
    for (forward, bus_bits, halved) in [(true, 8, false), (false, 4, false), (false, 8, true)] {
        let stn = Stn { forward, bus_bits, halved, lines: 240 };
        let shown = decoded(showing(stn, "", &picture).panel.picture());
        assert!(shown == (320, 240, bytes.clone()), "{stn:?}");
    }
}

/// The limit of Alt and Pleshko for 240 rows is sqrt((sqrt 240 + 1) / (sqrt 240 - 1)). With four
/// rows selected at once it is reached when a row swings sqrt(240 / 4) segment steps.
#[test]
fn lit_over_unlit_rms_is_1_0668_whatever_the_picture() {
    let cases = [
        (random_dots(8, 320, 240), "", false),
        (random_dots(9, 320, 240), "fr=1", true),
        (drawn(320, 240, |x, y| (x + y) % 2 == 0), "f1s=1", false),
        (drawn(320, 240, |x, _| x < 100), "f2s=1 fr=1", false),
        (drawn(320, 240, |x, y| (x, y) == (200, 77)), "f1s=1 f2s=1", false),
    ];
    for (picture, pins, halved) in cases {
        let models = showing(Stn { halved, ..Stn::of(240) }, pins, &picture);
        let frame = models.panel.rms_frame().unwrap();
        assert_eq!((frame.width(), frame.height()), (320, 240));
        // Both ends of the range over all pixels, so that crosstalk would show.
        let ratios = |row_voltage: f64| {
            let mut ranges = [(f64::MAX, 0.0_f64); 2];
            for (index, lit) in picture.concat().into_iter().enumerate() {
                let rms = frame.rms(index % 320, index / 320, row_voltage).unwrap();
                let (least, most) = &mut ranges[usize::from(lit)];
                (*least, *most) = (least.min(rms), most.max(rms));
            }
            let [unlit, lit] = ranges;
            [lit.0 / unlit.1, lit.1 / unlit.0]
        };
        let best = 60_f64.sqrt();
        for ratio in ratios(best) {
            assert!((ratio - 1.0668).abs() < 0.00005, "{pins}: {ratio}");
        }
        for other in [0.9 * best, 1.1 * best] {
            assert!(ratios(other)[1] < ratios(best)[0], "{pins}: {other} steps is no worse");
        }
    }
}
