rerun-incomplete: true
# The default solver costs more time than these short jobs can gain from it.
scheduler: greedy
quiet: [host, reason]
