//! Stands in for the ash crate.
use std::ffi::c_void;

#[repr(C)]
#[derive(Default)]
struct InstanceCreateInfo {
    s_type: u32,
    next: usize,
    flags: u32,
    rest: [usize; 5],
}

extern "C" {
    fn vkCreateInstance(info: *const InstanceCreateInfo, allocator: usize, instance: *mut *mut c_void) -> i32;
}

#[inline]
pub fn create_instance(flags: u32) -> Option<*mut c_void> {
    let mut instance = std::ptr::null_mut();
    let info = Some(InstanceCreateInfo { s_type: 1, flags, ..Default::default() });
    // Through a closure and the standard library, as ash enumerates.
    let result = info.map(|info| unsafe { vkCreateInstance(&info, 0, &mut instance) });
    (result == Some(0)).then_some(instance)
}
