"""The river: records, statistics, synthetic flows, sediment and floods."""
