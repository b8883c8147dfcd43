//! Tests of the front end.

mod differential;
mod explore;
mod reading;
mod shapes;
