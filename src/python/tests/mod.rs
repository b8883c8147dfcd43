//! Tests of the front end.

mod corpus;
mod differential;

mod explore;
mod reading;
mod shapes;
