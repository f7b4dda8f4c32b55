//! The picture of a run, in the layout of its panel.

use super::Checker;
use super::any_glass::AnyGlass;
use crate::panel::{Layout, Picture};

impl Checker {
    /// What the panel shows. On a TFT panel that is a row for each load, or else the last whole frame.
    pub fn picture(&self) -> &Picture {
        match (&self.glass, Layout::of(self.spec())) {
            (AnyGlass::Matrix(glass), _) => self.arranged.get_or_init(|| {
                self.arrange(glass.at_end(self.view(), self.moment, false).picture(self.view()))
            }),
            (_, Some(layout)) => self.arranged.get_or_init(|| layout.arrange(self.frames.shown())),
            (_, None) => self.frames.shown(),
        }
    }

    /// Returns the picture and starts an empty one.
    pub fn take_picture(&mut self) -> Picture {
        let picture = match self.glass {
            AnyGlass::Matrix(_) => self.picture().clone(),
            AnyGlass::Tft(_) | AnyGlass::Passive(_) => {
                let scanned = self.frames.take();
                self.arrange(scanned)
            }
        };
        if let AnyGlass::Matrix(glass) = &mut self.glass {
            glass.clear(self.moment);
        }
        self.arranged.take();
        picture
    }

    pub(super) fn arrange(&self, scanned: Picture) -> Picture {
        Layout::of(self.spec()).map(|layout| layout.arrange(&scanned)).unwrap_or(scanned)
    }
}
