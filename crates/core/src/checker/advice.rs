//! The settings that a note can recommend, in the words of the interface that is in use.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Wording {
    /// The options of `lcdcosim check`.
    Command,
    #[default]
    Testbench,
}

impl Wording {
    fn pick(self, command: String, testbench: String) -> String {
        if self == Self::Testbench { testbench } else { command }
    }

    /// The row that suits lines of `channels`, where a chip has `a_chip` of them and a pixel
    /// `a_pixel`. With `exact` the last chip is left partly used.
    pub(super) fn row(self, channels: usize, [a_chip, a_pixel]: [usize; 2], exact: bool) -> String {
        let (chips, pixels) = (channels.div_ceil(a_chip).max(1), channels.div_ceil(a_pixel));
        let row = self.pick(format!("--cascade {chips}"), format!("a row of {chips} chip(s)"));
        if !exact || channels.is_multiple_of(a_chip) {
            return row;
        }
        row + &self.pick(format!(" --width {pixels}"), format!(" with a width of {pixels}"))
    }

    pub(super) fn tie(self, pin: &str) -> String {
        self.pick(format!("--pin {pin}=1"), format!("{pin} tied to 1"))
    }

    pub(super) fn connect(self, pin: &str) -> String {
        self.pick(format!("give --pin {pin}=SIGNAL"), format!("connect {pin}"))
    }

    pub(super) fn invert(self, pin: &str) -> String {
        self.pick(format!("give --pin '{pin}=!SIGNAL'"), format!("invert {pin}"))
    }

    pub(super) fn height(self) -> String {
        self.pick("--lines sets it".into(), "the lines in a frame set it".into())
    }

    pub(super) fn frames(self) -> String {
        self.pick(
            "give --lines N, --sync SIGNAL, or the gate driver's --pin stv and --pin cpv".into(),
            "give the lines in a frame, or connect sync, or the gate driver's stv and cpv".into(),
        )
    }
}
