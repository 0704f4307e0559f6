//! Tests of the machine through its public interface, in one executable so that it is linked once.

mod capture;
mod fuzz;
mod model;
mod seeds;
