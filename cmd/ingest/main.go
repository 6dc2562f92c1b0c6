// Command ingest reads satellite files into a store.
package main

import "github.com/ozonemap/ozonemap/internal/cli"

func main() { cli.Main(cli.Ingest()) }
