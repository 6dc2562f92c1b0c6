// Command ozonemap turns satellite files of total column ozone into daily global maps with standard errors.
package main

import "github.com/ozonemap/ozonemap/internal/cli"

func main() { cli.Main(cli.Ozonemap()) }
