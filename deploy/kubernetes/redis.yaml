apiVersion: apps/v1
kind: Deployment
metadata:
  name: mimocorr-redis
spec:
  replicas: 1
  selector:
    matchLabels: {app: mimocorr-redis}
  template:
    metadata:
      labels: {app: mimocorr-redis}
    spec:
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, runAsUser: 999}
      containers:
        - name: redis
          image: redis:7.4.2-alpine
          args: [--maxmemory, 512mb, --maxmemory-policy, allkeys-lru, --save, ""]
          ports:
            - {name: redis, containerPort: 6379}
          resources:
            requests: {cpu: 100m, memory: 768Mi}
            limits: {memory: 1Gi}
          livenessProbe:
            tcpSocket: {port: redis}
          readinessProbe:
            exec:
              command: [redis-cli, ping]
---
apiVersion: v1
kind: Service
metadata:
  name: mimocorr-redis
spec:
  selector: {app: mimocorr-redis}
  ports:
    - {name: redis, port: 6379}
---
# Whoever can write to Redis can change answers, so only the replicas may reach it.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: mimocorr-redis
spec:
  podSelector:
    matchLabels: {app: mimocorr-redis}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app: mimocorr}
