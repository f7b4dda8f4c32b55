use super::{Case, Generator};
use crate::chip::Spec;
use crate::stimulus::Scope;

impl Case {
    /// The random cases of `lcdcosim verify --seed`, in order and without end.
    ///
    /// A seed's cases may change between releases. To keep one, save its text.
    pub fn generate(chip: &'static Spec, scope: Scope, seed: u64) -> impl Iterator<Item = Self> {
        let generator = Generator::new(chip, scope, seed);
        (0..).map(move |number| generator.case(number).case(u64::MAX))
    }
}
