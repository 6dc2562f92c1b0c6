// Package analysis is the statistics of one day: it selects a model for the observations,
// refits it on the map's mesh, and turns it into a map with errors and summaries.
// It knows about ozone, but not about files or queues.
package analysis
