//! Drawings, jobs and tool libraries from files.
