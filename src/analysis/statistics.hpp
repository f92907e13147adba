// Statistics of an evenly sampled series.
#pragma once

#include <span>

namespace thermolb {

using Series = std::span<const double>;

double mean(Series series);
/// For each sample, by least squares.
double slope(Series series);
/// The root mean square about the least-squares line.
double fluctuation(Series series);
/// How often the series crosses that line.
int crossings(Series series);
/// The mean of the later half, less that of the earlier one.
double drift(Series series);

/// Of the mean, allowing for autocorrelation: the larger of two estimates. One sums the autocorrelation up to its first
/// zero; the other, from the scatter of eight batches, also sees slow drift beneath a fast oscillation.
double standard_error(Series series);

/// In cycles for each sample: the peak of the Hann-windowed spectrum of the last 8192 samples at most.
double leading_frequency(Series series);

}  // namespace thermolb
