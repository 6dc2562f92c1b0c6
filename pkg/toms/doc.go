// Package toms reads satellite files of total column ozone and hands back screened observations.
//
// [Read] recognises a file by its content, gzipped or not: Level 2 swaths of TOMS, OMI, OMPS,
// Sentinel-5P and AIRS, Level 3 grids as text or HDF-EOS5, and tables as text or Parquet. It
// streams the observations in batches and returns a [Report] that accounts for every pixel.
// Swath products are data: describe another, or change a screening, with a [Product] in [Options].
//
// [ReadPoints] reads a list of places from a table in any of the same dialects.
package toms
