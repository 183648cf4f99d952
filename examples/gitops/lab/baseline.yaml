babeld:
  crashes: 0
  checks.throughput.kbps: 397.866666667
