//! Choosing the vector width at run time.

use std::any::TypeId;

use fearless_simd::Level;

use super::lanes::Lanes;
use super::scalar::One;
use super::wide::{Detected, Wide};

/// Work that can be done at any width.
pub(crate) trait Task {
    type Output;
    fn run<L: Lanes>(self) -> Self::Output;
}

/// Declares the instruction sets, widest first.
macro_rules! instruction_sets {
    ($(#[cfg($cfg:meta)] $token:ident $name:literal $probe:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        enum Set {
            $(#[cfg($cfg)] $token,)*
            Scalar,
        }

        $(#[cfg($cfg)]
        impl Detected for fearless_simd::$token {
            #[inline(always)]
            fn detected() -> Self {
                // SAFETY: code for `Wide<Self>` is reached only through `Simd::run`, and a `Simd`
                // holds this set only if `available` detected it.
                unsafe { Self::assume_supported() }
            }
        })*

        impl Simd {
            /// Every width that this machine has, widest first.
            pub(crate) fn available() -> Vec<Self> {
                [
                    $(#[cfg($cfg)] Level::new().$probe().map(|_| Self(Set::$token)),)*
                    Some(Self::SCALAR),
                ]
                .into_iter()
                .flatten()
                .collect()
            }

            pub(crate) fn name(self) -> &'static str {
                match self.0 {
                    $(#[cfg($cfg)] Set::$token => $name,)*
                    Set::Scalar => "scalar",
                }
            }

            /// The width that `L` runs at.
            pub(crate) fn of<L: Lanes>() -> Self {
                $(#[cfg($cfg)]
                if TypeId::of::<L>() == TypeId::of::<Wide<fearless_simd::$token>>() {
                    return Self(Set::$token);
                })*
                Self::SCALAR
            }

            pub(crate) fn run<T: Task>(self, task: T) -> T::Output {
                match self.0 {
                    $(#[cfg($cfg)] Set::$token => task.run::<Wide<fearless_simd::$token>>(),)*
                    Set::Scalar => task.run::<One>(),
                }
            }
        }
    };
}

instruction_sets! {
    #[cfg(target_arch = "x86_64")] Avx512 "avx512" as_avx512,
    #[cfg(target_arch = "x86_64")] Avx2 "avx2" as_avx2,
    #[cfg(target_arch = "x86_64")] Sse2 "sse2" as_sse2,
    #[cfg(target_arch = "aarch64")] Neon "neon" as_neon,
}

/// An instruction set that this machine has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Simd(Set);

impl Simd {
    pub(crate) const SCALAR: Self = Self(Set::Scalar);

    pub(crate) fn width(self) -> u64 {
        struct Width;
        impl Task for Width {
            type Output = u64;
            fn run<L: Lanes>(self) -> u64 {
                L::WIDTH as u64
            }
        }
        self.run(Width)
    }

    /// Roughly how many times as long as with AVX-512 a round takes.
    pub(crate) fn slowdown(self) -> f64 {
        match self.name() {
            "avx512" => 1.0,
            "avx2" => 1.8,
            "scalar" => 6.5,
            _ => 3.5,
        }
    }

    pub(crate) fn widest() -> Self {
        Self::available()[0]
    }
}
