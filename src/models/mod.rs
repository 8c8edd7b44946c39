//! Ready-made puzzle models.
