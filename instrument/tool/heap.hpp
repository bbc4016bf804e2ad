#pragma once

namespace recant::instrument {

/// Asks for huge pages for the heap. Clang touches tens of megabytes once each, and faulting them in page by
/// page takes a quarter of a run. Does nothing where the C library or the kernel cannot.
void prefer_huge_pages();

}  // namespace recant::instrument
