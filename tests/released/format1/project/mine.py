def schedule(instance, rng, spare=0):
    last = instance.subcarriers - 1 - spare
    blocks = [{"user": u, "slot": u, "first": 0, "last": last} for u in range(instance.users)]
    return {"blocks": blocks}
