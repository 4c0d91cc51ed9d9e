//! Mistakes, and the errors that they get. `TRYBUILD=overwrite` renews the expected ones.

#[test]
fn mistakes_are_explained() {
    trybuild::TestCases::new().compile_fail("tests/ui/**/*.rs");
}
