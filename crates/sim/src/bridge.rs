//! Every call into C++, and the only pointers into a design.

mod expected;

use std::ffi::{CStr, c_char, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::NonNull;

use cxx::UniquePtr;
use expected::Expected;

use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::signal::{CacheLine, Levels, Output, Value};

#[cxx::bridge(namespace = "lcdcosim")]
mod ffi {
    // SAFETY: these signatures match bridge/, as cxx checks when it compiles them. None of the
    // functions keeps a reference, and all that can throw return `Result`.
    unsafe extern "C++" {
        include!("lcdcosim-sim/bridge/loader.h");

        type Library;
        type Device;

        fn open_library(path: &CxxString) -> Result<UniquePtr<Library>>;
        fn absent_device() -> UniquePtr<Device>;
        fn create(self: &Library, register_seed: i32, selector: u32) -> Result<UniquePtr<Device>>;
        fn step_address(self: &Device) -> usize;
        fn set_reference(self: Pin<&mut Device>, index: usize, volts: f64);
        fn output(self: &Device, index: usize) -> *const u8;
        fn save_coverage(self: Pin<&mut Device>, path: &CxxString) -> Result<()>;
        fn dump(self: Pin<&mut Device>, path: &CxxString, time: u64) -> Result<()>;
    }
}

/// `Device::Step`.
type Step = unsafe extern "C" fn(*mut c_void, u64) -> *const c_char;

/// The most output ports that a chip may have.
const MAX_OUTPUTS: usize = 16;

/// The size of Verilator's storage for a port of `width` bits.
#[inline(always)]
pub const fn storage_bytes(width: usize) -> usize {
    match width {
        0..=8 => 1,
        9..=16 => 2,
        _ => width.div_ceil(32) * 4,
    }
}

/// A design's shared object.
pub struct Library {
    library: UniquePtr<ffi::Library>,
    chip: &'static Spec,
}

impl Library {
    /// Opens what [`Design::build`](super::Design::build) made for `chip`.
    pub fn open(path: &Path, chip: &'static Spec) -> Result<Self> {
        assert!(chip.outputs.len() <= MAX_OUTPUTS);
        cxx::let_cxx_string!(name = path.as_os_str().as_bytes());
        let library = ffi::open_library(&name)
            .map_err(|error| Error::Tool(format!("cannot load the built design: {error}")))?;
        Ok(Self { library, chip })
    }

    /// A new instance, whose registers hold random contents that depend on `register_seed` alone.
    ///
    /// `references` are the voltages on its `real` inputs.
    pub fn instantiate(
        &self,
        register_seed: u32,
        selector: u32,
        references: &[f64],
    ) -> Result<Instance, String> {
        // Verilator takes a positive `int`, and 0 would ask for an unrepeatable seed.
        let seed = (register_seed % i32::MAX as u32) as i32 + 1;
        let mut device =
            self.library.create(seed, selector).map_err(|stop| stop.what().to_owned())?;
        for (index, &volts) in references.iter().enumerate() {
            device.pin_mut().set_reference(index, volts);
        }
        let Spec { outputs, channels, .. } = self.chip;
        let volts = Storage::new(device.output(outputs.len()), channels * size_of::<f64>());
        let ports = std::array::from_fn(|index| match outputs.get(index) {
            Some(output) => Storage::new(device.output(index), storage_bytes(output.width())),
            None => Storage::NONE,
        });
        Ok(Instance::new(device, ports, volts))
    }
}

/// Where a design keeps an output. Only its [`Instance`] has one, and lends it.
pub struct Storage {
    bytes: NonNull<[u8]>,
    lines: NonNull<[CacheLine]>,
}

impl Storage {
    const NONE: Self = Self { bytes: NonNull::from_ref(&[]), lines: NonNull::from_ref(&[]) };

    fn new(address: *const u8, bytes: usize) -> Self {
        let Some(address) = NonNull::new(address.cast_mut()) else { return Self::NONE };
        let first_line = address.cast::<CacheLine>();
        let is_padded = bytes > size_of::<u64>() && first_line.is_aligned();
        let lines =
            NonNull::slice_from_raw_parts(first_line, bytes.div_ceil(size_of::<CacheLine>()));
        Self {
            bytes: NonNull::slice_from_raw_parts(address, bytes),
            lines: if is_padded { lines } else { Self::NONE.lines },
        }
    }

    /// It is empty if the design lacks the output.
    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the pointer is to an empty constant, or to a port inside the instance's device, which
        // never moves and outlives this borrow. The build checked the port's width, which fixes its
        // size. Only `step` writes there, and it cannot run while the instance is borrowed.
        unsafe { self.bytes.as_ref() }
    }

    /// The bytes of an output of more than 64 bits, and zeros after them. It is empty for any other.
    #[inline(always)]
    pub fn lines(&self) -> &[CacheLine] {
        // SAFETY: as in `bytes`. The address is aligned, and prelude.h pads such a port to whole lines.
        unsafe { self.lines.as_ref() }
    }
}

/// One running copy of a design.
pub struct Instance {
    ports: [Storage; MAX_OUTPUTS],
    volts: Storage,
    expected: Expected,
    spare_expected: Expected,
    /// Where `device` points. Asking it would be a call into C++ at every step.
    address: *mut ffi::Device,
    step: Step,
    device: UniquePtr<ffi::Device>,
}

impl Instance {
    /// One with no ports, which does nothing.
    pub fn absent() -> Self {
        Self::new(ffi::absent_device(), [Storage::NONE; MAX_OUTPUTS], Storage::NONE)
    }

    fn new(device: UniquePtr<ffi::Device>, ports: [Storage; MAX_OUTPUTS], volts: Storage) -> Self {
        // SAFETY: device.h makes this the address of a function of that type, and its code is
        // never unloaded. cxx cannot return a function pointer as such.
        let step = unsafe { std::mem::transmute::<usize, Step>(device.step_address()) };
        Self {
            ports,
            volts,
            expected: Expected::default(),
            spare_expected: Expected::default(),
            address: device.as_mut_ptr(),
            step,
            device,
        }
    }

    /// Applies `levels`. The error is the design's reason for stopping, and what it last printed.
    #[inline(always)]
    pub fn step(&mut self, levels: Levels) -> Result<(), &CStr> {
        // SAFETY: `device` owns the object and never moves it, `self` is borrowed exclusively, and
        // the function throws nothing.
        let reason = unsafe { (self.step)(self.address.cast(), levels.0) };
        // SAFETY: the device keeps the text until its next step, which must wait for this borrow.
        if reason.is_null() { Ok(()) } else { Err(unsafe { CStr::from_ptr(reason) }) }
    }

    /// Writes Verilator's coverage counters, if the design was built with them.
    pub fn save_code_coverage(&mut self, path: &Path) -> Result<()> {
        cxx::let_cxx_string!(name = path.as_os_str().as_bytes());
        let saved = self.device.pin_mut().save_coverage(&name);
        saved.map_err(|error| Error::Tool(format!("cannot save code coverage: {error}")))
    }

    /// Adds the design's signals at `time` to the VCD file at `path`, if it was built as traced.
    pub fn dump(&mut self, path: &Path, time: u64) -> Result<()> {
        cxx::let_cxx_string!(name = path.as_os_str().as_bytes());
        let dumped = self.device.pin_mut().dump(&name, time);
        dumped.map_err(|error| Error::Tool(format!("cannot dump the design's signals: {error}")))
    }

    /// The design's own storage for each output of the port table, and then some that is empty.
    #[inline(always)]
    pub fn ports(&self) -> &[Storage] {
        &self.ports
    }

    /// The design's own storage for its channels' voltages. It is empty if the design has none.
    pub fn volts(&self) -> &[u8] {
        self.volts.bytes()
    }

    /// A copy of output `index`, which `port` describes.
    pub fn value(&self, index: usize, port: &Output) -> Option<Value> {
        let bytes = self.ports[index].bytes();
        let mut words = vec![0_u64; bytes.len().div_ceil(8)];
        bytemuck::cast_slice_mut(&mut words)[..bytes.len()].copy_from_slice(bytes);
        (!bytes.is_empty()).then(|| Value::new(port, &words, None))
    }
}
