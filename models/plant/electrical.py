"""The losses between the turbine's shaft and the grid."""


def electrical_efficiency(generator: float, transformer_loss_share: float, own_use_share: float) -> float:
    """The share of the shaft's power that is sent out: e = eg (1 - lt) (1 - ls).

    eg is the generator's efficiency, lt the transformer's loss and ls the station's own use.
    """
    sent_out_share = (1 - transformer_loss_share) * (1 - own_use_share)
    return generator * sent_out_share
