class Order:
    def __init__(self, total, coupon=None):
        self.total = total
        self.coupon = coupon


def large(orders):
    for order in orders:
        if order.total > 100:
            yield order


print(*large([Order(120.0, "SPRING"), Order(8.5)]))
