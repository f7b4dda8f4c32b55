//! The gamma table and its curve.

use minijinja::{Environment, context};

use crate::report::table;
use lcdcosim_core::chip::Gamma;

/// The size of the plot inside its axes, in pixels.
const WIDTH: f64 = 630.0;
const HEIGHT: f64 = 380.0;

fn ladder_names(gamma: &Gamma) -> &'static [&'static str] {
    if gamma.ladders().len() == 1 { &["volts"] } else { &["upper", "lower"] }
}

fn codes(gamma: &Gamma) -> std::ops::Range<usize> {
    0..gamma.ladders()[0].len()
}

pub fn text(gamma: &Gamma) -> String {
    let volts = |volts: f64| format!("{volts:.4}");
    let pins = gamma.references().iter().map(|&(pin, level)| [pin.into(), volts(level)]);
    let code = |code: usize| format!("{code:02X}");
    let levels = match gamma.ladders() {
        [upper, lower] => table(
            ["code", "upper", "lower"],
            codes(gamma).map(|n| [code(n), volts(upper[n]), volts(lower[n])]),
        ),
        only => table(["code", "volts"], codes(gamma).map(|n| [code(n), volts(only[0][n])])),
    };
    let chip = gamma.chip().name;
    format!("{chip}: volts by pin and by hex code\n\n{}\n\n{levels}", table(["pin", "volts"], pins))
}

pub fn csv(gamma: &Gamma) -> String {
    let rows = codes(gamma).map(|code| {
        let volts = gamma.ladders().iter().map(|ladder| format!("{:.6}", ladder[code]));
        format!("\n{code},{}", volts.collect::<Vec<_>>().join(","))
    });
    format!("code,{}{}", ladder_names(gamma).join(","), rows.collect::<String>())
}

pub fn json(gamma: &Gamma) -> String {
    let references: serde_json::Map<_, _> =
        gamma.references().iter().map(|&(pin, volts)| (pin.into(), volts.into())).collect();
    serde_json::json!({
        "chip": gamma.chip().name,
        "ladders": gamma.ladders(),
        "references": references,
    })
    .to_string()
}

pub fn svg(gamma: &Gamma) -> String {
    // Whole volts, with 0 V always in view.
    let levels = || gamma.ladders().iter().flatten().copied();
    let bottom = levels().fold(0.0, f64::min).floor();
    let top = levels().fold(0.0, f64::max).ceil();
    let last = codes(gamma).end - 1;
    let x = |code: usize| format!("{:.1}", WIDTH * code as f64 / last as f64);
    let y = |volts: f64| format!("{:.1}", HEIGHT * (top - volts) / (top - bottom));

    let volt_ticks: Vec<_> = (bottom as i32..=top as i32)
        .map(|volts| context! { y => y(volts.into()), label => volts })
        .collect();
    let code_ticks: Vec<_> = (0..last)
        .step_by(last.div_ceil(8))
        .chain([last])
        .map(|code| context! { x => x(code), label => format!("{code:02X}") })
        .collect();
    let curves: Vec<_> = (gamma.ladders().iter().zip(ladder_names(gamma)))
        .map(|(ladder, name)| {
            let point = |(code, &volts): (usize, &f64)| {
                let label = format!("{code:02X}: {volts:.4} V");
                context! { x => x(code), y => y(volts), label }
            };
            context! { name, points => ladder.iter().enumerate().map(point).collect::<Vec<_>>() }
        })
        .collect();
    let chip = gamma.chip().name.to_uppercase();
    let plot = context! { chip, width => WIDTH, height => HEIGHT, volt_ticks, code_ticks, curves };
    // The name's ending is what turns escaping on.
    Environment::new()
        .render_named_str("gamma.xml", include_str!("gamma.svg.jinja"), plot)
        .expect("the template is built in")
        + "\n"
}
