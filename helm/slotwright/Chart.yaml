apiVersion: v2
name: slotwright
description: An operator for Redis-compatible clusters that heal, scale and roll without losing writes
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.29.0-0"
