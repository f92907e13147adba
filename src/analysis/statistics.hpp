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

/// Of the mean, by the scatter of the means of batches: the larger estimate from 8 and from 20 of them. The longer
/// batches see slow drift, and the shorter ones keep a chance agreement of the longer from passing. 0 for under 8
/// samples.
double standard_error(Series series);

/// How many of the first samples to drop, at most half of them, by White's marginal standard error rule (MSER): so many
/// that the variance of the rest, over their number, is least.
std::size_t truncation_point(Series series);

/// In cycles for each sample: the peak of the Hann-windowed spectrum of the last 8192 samples at most.
double leading_frequency(Series series);

}  // namespace thermolb
