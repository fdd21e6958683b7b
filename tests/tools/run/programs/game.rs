fn main() {
    let first = ash::create_instance(0x100); /* FIRST */
    let second = ash::create_instance(0x200); /* SECOND */
    assert!(first != second);
}
