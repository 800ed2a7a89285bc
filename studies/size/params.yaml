# The network of the fine-tuning study's `origin` is packed, and pruned to these per cents of its
# filters, after which it trains for a while longer.
kept_filters: [75, 50]
after_pruning: model.epochs=3

# The networks and optimisers of these models get that origin's data and imitations, for a shorter time.
networks: [everyday, mhart_deep, inception_time, resnet, mini_rocket]
every_network: model.epochs=3
