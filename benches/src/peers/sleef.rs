//! SLEEF's 1-ULP functions, found at run time so that nothing needs them to build.
#![allow(unsafe_code)]

use libloading::Library;
use pervade::Tier;

/// SLEEF at the vector width of one tier.
pub struct Sleef {
    library: Library,
    lanes: usize,
    instructions: &'static str,
    map: Map,
}

/// Applies the vector function at an address to the arguments, of which there are one or two.
type Map = unsafe fn(*const (), &[&[f64]]) -> Vec<f64>;

#[cfg(target_arch = "x86_64")]
fn entry(tier: Tier) -> Option<(usize, &'static str, Map)> {
    use std::arch::x86_64::{__m128d, __m256d, __m512d};
    use std::mem::transmute;

    // A macro, since the vector calling convention needs the feature on the calling function.
    macro_rules! map {
        ($feature:literal, $vector:ty) => {{
            #[target_feature(enable = $feature)]
            #[allow(improper_ctypes_definitions)]
            unsafe fn map(function: *const (), arguments: &[&[f64]]) -> Vec<f64> {
                type Unary = extern "C" fn($vector) -> $vector;
                type Binary = extern "C" fn($vector, $vector) -> $vector;
                const LANES: usize = size_of::<$vector>() / size_of::<f64>();
                let vectors = |index: usize| {
                    let chunks = arguments[index].as_chunks::<LANES>().0;
                    chunks
                        .iter()
                        .map(|chunk| bytemuck::cast::<_, $vector>(*chunk))
                };
                let mut results = Vec::<[f64; LANES]>::with_capacity(vectors(0).len());
                if arguments.len() == 1 {
                    // SAFETY: the caller gives a function of one vector.
                    let function = unsafe { transmute::<*const (), Unary>(function) };
                    for x in vectors(0) {
                        results.push(bytemuck::cast(function(x)));
                    }
                } else {
                    // SAFETY: the caller gives a function of two vectors.
                    let function = unsafe { transmute::<*const (), Binary>(function) };
                    for (x, y) in vectors(0).zip(vectors(1)) {
                        results.push(bytemuck::cast(function(x, y)));
                    }
                }
                results.into_flattened()
            }
            map as Map
        }};
    }
    tier.is_available().then(|| match tier {
        Tier::Avx512 => (8, "avx512f", map!("avx512f", __m512d)),
        Tier::Avx2 => (4, "avx2", map!("avx2", __m256d)),
        _ => (2, "sse2", map!("sse2", __m128d)),
    })
}

#[cfg(not(target_arch = "x86_64"))]
fn entry(_: Tier) -> Option<(usize, &'static str, Map)> {
    None
}

impl Sleef {
    pub(crate) fn open(tier: Tier) -> Option<Self> {
        let (lanes, instructions, map) = entry(tier)?;
        let library = ["libsleef.so.3", "libsleef.so", "libsleef.dylib"]
            .into_iter()
            // SAFETY: SLEEF runs nothing when it is loaded.
            .find_map(|name| unsafe { Library::new(name) }.ok())?;
        Some(Self {
            library,
            lanes,
            instructions,
            map,
        })
    }

    /// SLEEF has no call for its version, but its file's name ends with it.
    pub(crate) fn version(&self) -> String {
        let maps = std::fs::read_to_string("/proc/self/maps").unwrap_or_default();
        let number = maps
            .lines()
            .find_map(|line| line.split_once("libsleef.so."));
        let number = number.map_or("of unknown version", |(_, number)| number);
        format!("{number} (u10, {})", self.instructions)
    }

    /// `pow`, or a function of one argument. Lengths must be multiples of 8.
    pub(crate) fn function<'a, const N: usize>(
        &'a self,
        name: &str,
    ) -> Option<impl Fn([&[f64]; N]) -> Vec<f64> + use<'a, N>> {
        assert_eq!(N, if name == "pow" { 2 } else { 1 });
        let symbol = format!("Sleef_{name}d{}_u10{}", self.lanes, self.instructions);
        // SAFETY: only the symbol's address is taken.
        let address = *unsafe { self.library.get::<*const ()>(symbol.as_str()) }.ok()?;
        // SAFETY: the CPU has the tier, the library is borrowed, and the symbol's name says
        // that it takes `N` vectors of this width.
        Some(move |arguments: [&[f64]; N]| unsafe { (self.map)(address, &arguments) })
    }
}
